"""What an issued document's file is called."""

from services import files


def file_name(number: str, recipient: str, suffix: str = ".pdf") -> str:
    return files.safe_name(f"{number} {recipient}", suffix)

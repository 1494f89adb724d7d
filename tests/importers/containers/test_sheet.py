from importers.containers import sheet, sheets, workbook_worker


def test_the_limits_that_users_are_promised():
    assert (sheets.LARGEST_FILE, sheets.LARGEST_WORKBOOK, workbook_worker.LARGEST_UNPACKED) == (
        2**30,
        200 * 2**20,
        2**30,
    )
    assert (sheet.MOST_ROWS, sheet.MOST_RECORDS, workbook_worker.MOST_WORKBOOK_CELLS) == (
        20_000_000,
        3_000_000,
        40_000_000,
    )
    assert (sheet.MOST_COLUMNS, sheet.LONGEST_CELL, sheet.MOST_PROBLEMS) == (5000, 32_767, 10_000)

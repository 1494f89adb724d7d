"""Zgłoszenia: the work list and the register of cases."""

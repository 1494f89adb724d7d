"""The gate: what a change does to customers' hours, notice and money, and the questions that this raises.

`Register.write` calls it for every write, before the commit. It compares the register as it was with the register as
the change has left it, so no use case has to know what its consequences are.
"""

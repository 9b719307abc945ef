"""`python -m contactsim`."""

from contactsim.cli.main import main

main()

"""What is printed about fatigue."""

from contactsim.results.result import Result


def describe(result: Result) -> str:
    return ""

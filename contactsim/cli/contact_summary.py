"""What is printed about an indentation or a drop."""

from contactsim.results.result import Result


def describe(result: Result) -> str:
    return str(result.summary)

"""The drawing, the plots and the warnings, which every report has."""

from contactsim.report.document.markup import Html, image, items, prose
from contactsim.report.document.summary_tables import typeset
from contactsim.report.figures.registry import KINDS, picture
from contactsim.report.figures.sketch import sketch
from contactsim.report.selection import Choice
from contactsim.report.sweep_selection import failure_note
from contactsim.report.wording import listing
from contactsim.results import layout
from contactsim.results.queries import varied
from contactsim.results.result import Result


def warnings(result: Result) -> Html:
    """The warnings of the run, and how many of its passages failed."""
    texts = [*failure_note(result, "missing from every figure below"), *result.warnings]
    if not texts:
        return prose("The run gave none.")
    return items(map(typeset, texts), "warnings")


def drawing(result: Result) -> Html:
    """The sketch of the model."""
    if not (drawn := sketch(result)):
        return prose("The structure is given by large matrices, and has no geometry to draw.")
    figure, caption = drawn
    if keys := varied(result):
        if layout.plan.OUTLINE in result:
            caption += f" The sweep varies {listing(keys)}. The outline, supports and tracks of the plan are those"
            caption += " of its first variant, and all else is as written in the case file."
        else:
            caption += f" It shows the case file as written, and the sweep varies {listing(keys)}."
    return image(figure, "Sketch of the model", caption)


def plot(result: Result, name: str, kind: str, caption: str = "") -> Html:
    """A picture of this kind, with the kind's own caption unless another is given."""
    figure = picture({name: result}, kind, Choice(), headed=False)
    return image(figure, KINDS[kind].caption, caption)

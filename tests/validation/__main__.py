import logging
import textwrap

from tests.validation import chapters

logging.disable(logging.WARNING)
print("# Validation\n")
print("Each row sets a result of contactsim beside a closed form, a published figure or another program's result.")
print("The tests hold every row to its tolerance. A row without a tolerance shows a difference that the text above it")
print("explains. Where the reference is 0, the difference and the tolerance are absolute.\n")
print("[Methods](methods.md) lists the works of Frøseth, de Looij and Liolios. `make validation` writes this page.")
for chapter in chapters():
    print(f"\n## {chapter.TITLE}\n\n{textwrap.dedent(chapter.INTRODUCTION).strip()}\n")
    print("| Quantity | Reference | Ours | Difference | Tolerance | Source |\n|---|---:|---:|---:|---:|---|")
    for row in chapter.rows():
        if row.reference:
            difference = f"{100 * row.difference:+.3f} %" if abs(row.difference) >= 5e-6 else "0.000 %"
            tolerance = "" if row.tolerance is None else f"{100 * row.tolerance:g} %"
        else:
            difference = f"{row.difference:.1e}"
            tolerance = "" if row.tolerance is None else f"{row.tolerance:g}"
        print(f"| {row.quantity} | {row.reference:.6g} | {row.ours:.6g} | {difference} | {tolerance} | {row.source} |")

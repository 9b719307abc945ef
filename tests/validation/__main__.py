import logging
import textwrap

from tests.validation import chapters

logging.disable(logging.WARNING)
print("# Validation\n")
print("`make validation` writes this page, and the tests hold every row to its tolerance.")
print("A row without a tolerance shows a difference that the text above it explains.")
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

"""The lines that say which brake this is, at the top of a report."""

from brakefem.brakes.opening import Table, contact, said


def headings(case: Table) -> dict[str, str]:
    wheel = ("tread-braked wheel of {material}", ", from the drawing {drawing}", ", Ø {diameter}", ", worn by {wear}")
    shoes = said(case["shoe"], "{count} of {material}", ", {length} by {width}", ", {thickness} thick")
    return {"Brake": said(case["wheel"], *wheel), "Shoes": shoes + contact(case["shoe"])}

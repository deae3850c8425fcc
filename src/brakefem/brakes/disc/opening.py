"""The lines that say which brake this is, at the top of a report."""

from brakefem.brakes.opening import Table, contact, said


def headings(case: Table) -> dict[str, str]:
    disc, pad = case["disc"], case["pad"]
    sort = "" if "drawing" in disc else "ventilated " if "vanes" in disc else "solid "
    brake = said(
        disc,
        f"{sort}{'top-hat ' * ('hat' in disc)}disc of {{material}}",
        ", from the drawing {drawing}",
        ", Ø {outer_diameter} by {thickness} thick",
        ", on a hub" * ("hub" in disc),
        ", on either side of a wheel" * (disc.get("mounting") == "wheel"),
    )
    vanes = disc.get("vanes", {})
    if inside := said(vanes, "{rows} rows of {count} pillars" if vanes.get("shape") == "pillar" else "{count} vanes"):
        brake += f", with {inside}"
    lining = said(pad, "{material}", ", {area} each", ", with a coverage of {coverage}", ", {thickness} thick")
    return {"Brake": brake, "Pads": lining + ", as buttons" * ("buttons" in pad) + contact(pad)}

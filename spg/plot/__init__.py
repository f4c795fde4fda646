"""Pictures of trees. Matplotlib is imported late, so the checks before a solve are quick."""

PICTURE_FORMATS = ("png", "svg", "pdf")

"""Pictures of trees. Only `drawing` imports Matplotlib, so the checks before a solve are quick."""

PICTURE_FORMATS = ("png", "svg", "pdf")

"""SteinLib's STP format. PACE 2018's `.gr` is the same without the first line."""

MAGIC_NUMBER = "33D32945"

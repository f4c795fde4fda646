"""Problems from the objects of other libraries, which are imported only when used."""

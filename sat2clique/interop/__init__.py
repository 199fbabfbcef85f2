"""Taking the objects of other libraries, and importing the optional ones."""

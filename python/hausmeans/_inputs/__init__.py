"""Input as people hold it, turned into what the library's reader takes."""

"""Reading what was written by hand in a page's boxes. Nothing here sees a key."""

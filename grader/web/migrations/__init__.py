"""Every change to the database, in order. One that is released is never edited."""

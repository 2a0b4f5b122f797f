"""Writers: each takes the one `Job` and makes one kind of file."""

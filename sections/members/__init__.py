"""From an outline to members, blocks and joints."""

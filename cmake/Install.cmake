# Install rules. Every path in the result is relative, so the prefix can be moved.

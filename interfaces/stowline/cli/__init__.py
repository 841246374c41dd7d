"""The `stowline` command."""

"""The sound process: it decodes, mixes and plays, so that no decoder or driver can take the window down."""

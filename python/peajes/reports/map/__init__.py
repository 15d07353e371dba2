"""The network as a web page that works offline: its flows, who uses each line, and who pays for it."""

"""The AC flows, losses and angles that a system's voltages imply."""

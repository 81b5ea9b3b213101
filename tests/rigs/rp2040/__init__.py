"""The rp2040py emulator, with the pin and timing behaviour that driver tests rely on."""

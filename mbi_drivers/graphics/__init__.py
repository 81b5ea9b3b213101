"""Pictures in memory: surfaces, colours, fonts, images and clips. Nothing here knows a pin."""

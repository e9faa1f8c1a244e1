"""The ray model of Cavaleri and Malanotte-Rizzoli (1981)."""

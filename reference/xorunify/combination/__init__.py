"""The algorithms of Tuengerthal, Küsters and Turuani: `general` (section 2), `optimized` (3)."""

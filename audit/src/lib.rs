//! Judges evidence from an Android device against the Compatibility Definition (CDD).

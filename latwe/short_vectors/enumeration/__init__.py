"""Short dual vectors by basis reduction and Schnorr–Euchner enumeration."""

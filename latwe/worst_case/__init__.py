"""The weighted worst-case error P_α: its weights, its evaluation, and rules built for it."""

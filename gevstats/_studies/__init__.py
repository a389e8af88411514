"""A folder for each kind of study, with its data, model, result, figures and notes."""

"""The experiments of Fox, Sudderth, Jordan and Willsky (2011), and the models that they compare."""

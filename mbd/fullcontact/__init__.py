"""The full-contact model: a bearing is a chain of pendulums hung from its centres of curvature, at small angles.

After Sarlis and Constantinou (2013), sections 4 and 5, taken to two horizontal directions.
"""

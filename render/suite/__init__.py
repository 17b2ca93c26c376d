"""What a design suite shows: the plot of its fit, its workbook and its report."""

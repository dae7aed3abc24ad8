/* The system as sparse rows, for the IJ interface. Only open cells have a row. */
#ifndef ROWS_H
#define ROWS_H

#include "driver.h"
#include <HYPRE_IJ_mv.h>

#define SOLID (-1)

typedef struct {
  /* The row of each cell of the whole grid, or SOLID. */
  HYPRE_BigInt *of_cell;
  /* This rank has the rows from `first` up to, but without, `end`. */
  HYPRE_BigInt first, end;
} Rows;

/*
 * Numbers the open cells, along `fastest_axis` first and then along the axes that follow it in turn, and gives each
 * rank an equal share. The caller frees `of_cell`.
 */
Rows share_rows(const Job *job, int fastest_axis);
HYPRE_IJMatrix read_matrix(const Job *job, const Rows *rows);
HYPRE_IJVector zero_vector(const Rows *rows);
HYPRE_IJVector read_source(const Job *job, const Rows *rows);
/* Every rank must call this. Solids get 0. */
void write_rows(const Job *job, const Rows *rows, HYPRE_IJVector solution);

#endif

/* Moves the system from the grid to sparse rows, and the solution back. */
#include "rows.h"
#include <HYPRE.h>
#include <stdlib.h>

#define MAX_ENTRIES 7

static size_t stride(const Job *job, int axis) {
  return axis == 0 ? 1 : job->cells[axis - 1] * stride(job, axis - 1);
}

static int owns(const Rows *rows, size_t cell) {
  return rows->first <= rows->of_cell[cell] && rows->of_cell[cell] < rows->end;
}

Rows share_rows(const Job *job, int fastest_axis) {
  require(0 <= fastest_axis && fastest_axis < 3, "the fastest axis must be 0, 1 or 2");
  double *open = read_cells(job, OPEN, 0, job->cell_count);
  Rows rows = {.of_cell = allocate(job->cell_count, sizeof(HYPRE_BigInt))};
  size_t step = stride(job, fastest_axis), count = 0;
  for (size_t start = 0; start < step; start++) {
    for (size_t cell = start; cell < job->cell_count; cell += step) {
      rows.of_cell[cell] = open[cell] ? (HYPRE_BigInt)count++ : SOLID;
    }
  }
  free(open);
  rows.first = count * job->rank / job->ranks;
  rows.end = count * (job->rank + 1) / job->ranks;
  return rows;
}

/* A link is stored with its upper cell, and is zero at a wall or a solid. Gives the number of entries. */
static HYPRE_Int gather_row(const Job *job, const Rows *rows, double *const *arrays, size_t cell,
                            HYPRE_BigInt *columns, double *values) {
  HYPRE_Int count = 0;
  columns[count] = rows->of_cell[cell];
  values[count++] = arrays[DIAGONAL][cell];
  for (int axis = 2; axis >= 0; axis--) {
    if (arrays[TOWARDS_X + axis][cell] == 0) continue;
    columns[count] = rows->of_cell[cell - stride(job, axis)];
    values[count++] = arrays[TOWARDS_X + axis][cell];
  }
  for (int axis = 0; axis < 3; axis++) {
    size_t upper = cell + stride(job, axis);
    if (upper >= job->cell_count || arrays[TOWARDS_X + axis][upper] == 0) continue;
    columns[count] = rows->of_cell[upper];
    values[count++] = arrays[TOWARDS_X + axis][upper];
  }
  return count;
}

HYPRE_IJMatrix read_matrix(const Job *job, const Rows *rows) {
  double *arrays[TOWARDS_Z + 1];
  for (int array = DIAGONAL; array <= TOWARDS_Z; array++) arrays[array] = read_cells(job, array, 0, job->cell_count);
  HYPRE_IJMatrix matrix;
  HYPRE_IJMatrixCreate(MPI_COMM_WORLD, rows->first, rows->end - 1, rows->first, rows->end - 1, &matrix);
  HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
  HYPRE_IJMatrixInitialize(matrix);
  for (size_t cell = 0; cell < job->cell_count; cell++) {
    if (!owns(rows, cell)) continue;
    HYPRE_BigInt columns[MAX_ENTRIES];
    double values[MAX_ENTRIES];
    HYPRE_Int count = gather_row(job, rows, arrays, cell, columns, values);
    HYPRE_IJMatrixSetValues(matrix, 1, &count, &rows->of_cell[cell], columns, values);
  }
  HYPRE_IJMatrixAssemble(matrix);
  for (int array = DIAGONAL; array <= TOWARDS_Z; array++) free(arrays[array]);
  return matrix;
}

static HYPRE_IJVector unassembled_vector(const Rows *rows) {
  HYPRE_IJVector vector;
  HYPRE_IJVectorCreate(MPI_COMM_WORLD, rows->first, rows->end - 1, &vector);
  HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
  HYPRE_IJVectorInitialize(vector);
  return vector;
}

/* hypre initialises a vector to zero. */
HYPRE_IJVector zero_vector(const Rows *rows) {
  HYPRE_IJVector vector = unassembled_vector(rows);
  HYPRE_IJVectorAssemble(vector);
  return vector;
}

HYPRE_IJVector read_source(const Job *job, const Rows *rows) {
  HYPRE_IJVector vector = unassembled_vector(rows);
  double *values = read_cells(job, SOURCE, 0, job->cell_count);
  for (size_t cell = 0; cell < job->cell_count; cell++) {
    if (owns(rows, cell)) HYPRE_IJVectorSetValues(vector, 1, &rows->of_cell[cell], &values[cell]);
  }
  free(values);
  HYPRE_IJVectorAssemble(vector);
  return vector;
}

/* A rank's cells need not be one range of the file, so the first rank adds the parts up and writes them all. */
void write_rows(const Job *job, const Rows *rows, HYPRE_IJVector solution) {
  double *values = allocate(job->cell_count, sizeof(double));
  for (size_t cell = 0; cell < job->cell_count; cell++) {
    if (owns(rows, cell)) HYPRE_IJVectorGetValues(solution, 1, &rows->of_cell[cell], &values[cell]);
  }
  MPI_Allreduce(MPI_IN_PLACE, values, job->cell_count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  if (job->rank == 0) write_solution(job, 0, job->cell_count, values);
  free(values);
}

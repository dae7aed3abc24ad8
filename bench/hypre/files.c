/* Reads the system file and writes the solution file, a range of cells at a time. */
#include "driver.h"
#include <stdio.h>

static FILE *open_at(const char *path, const char *mode, size_t index) {
  FILE *file = fopen(path, mode);
  require(file && fseeko(file, (off_t)(index * sizeof(double)), SEEK_SET) == 0, "cannot open a file");
  return file;
}

double *read_cells(const Job *job, int array, size_t first, size_t count) {
  double *values = allocate(count, sizeof(double));
  FILE *file = open_at(job->system_path, "rb", array * job->cell_count + first);
  require(fread(values, sizeof(double), count, file) == count, "the system file is too short");
  fclose(file);
  return values;
}

void write_solution(const Job *job, size_t first, size_t count, const double *values) {
  FILE *file = open_at(job->solution_path, "r+b", first);
  size_t written = fwrite(values, sizeof(double), count, file);
  require(fclose(file) == 0 && written == count, "cannot write the solution");
}

// hp finite elements on a graded tensor grid, as a speed baseline. See problem.h for the file and settings.h for the options.
// usage: hp PROBLEM.hp [NAME=VALUE]...
// Prints the unknowns, the energy 2f(u) - a(u, u), and the processor seconds for the grid, the assembly and the solve.
#include "cell.h"
#include "cholesky.h"

#include <cstdio>
#include <ctime>
#include <iostream> // also sets up the streams before the clock starts

static void assemble(const Space &space, Cholesky &matrix, std::vector<double> &load)
{
  space.grid.for_each_cell([&](Index cell, const Box &box) {
    const CellIntegrals integrals(space, cell, box);
    integrals.add_load(load);
    integrals.for_each_coupling([&](int row, Index shape, Coupling coupling) {
      const int column = space.unknown(cell, shape);
      if (const double value = coupling.sum(); 0 <= column && column <= row && value != 0)
        matrix.add(row, column, value);
    });
  });
}

// 2f(u) - a(u, u) falls short of the exact energy by the squared error, which includes the solver's round-off.
static long double energy(const Space &space, const std::vector<double> &load, const std::vector<double> &u)
{
  std::vector<long double> residual(load.begin(), load.end());
  space.grid.for_each_cell([&](Index cell, const Box &box) {
    const auto coefficient = [&](Index shape) -> long double {
      const int unknown = space.unknown(cell, shape);
      return unknown < 0 ? 0 : u[unknown];
    };
    CellIntegrals(space, cell, box).for_each_coupling([&](int row, Index shape, Coupling coupling) {
      const long double value = coefficient(shape);
      long double product = coupling.mass * value;

      // The two vertex functions have opposite slopes. Taking their difference first avoids cancellation in thin cells.
      for (int axis = 0; axis < space.grid.problem.dim; ++axis)
        if (coupling.diffusion[axis] != 0 && shape[axis] != 0) {
          Index opposite = shape;
          opposite[axis] = 0;
          product += coupling.diffusion[axis] * (is_vertex(shape[axis]) ? value - coefficient(opposite) : value);
        }
      residual[row] -= product;
    });
  });
  long double sum = 0;
  for (int i = 0; i < space.size(); ++i)
    sum += u[i] * (load[i] + residual[i]);
  return sum;
}

int main(int argc, char **argv)
try {
  if (argc < 2)
    throw std::runtime_error("usage: hp PROBLEM.hp [NAME=VALUE]...");
  const std::clock_t start = std::clock();
  const Problem problem = read_problem(argv[1]);
  Settings settings;
  for (int i = 2; i < argc; ++i)
    settings.set(argv[i]);

  const Grid grid(problem, settings);
  const Space space(grid, settings);
  Cholesky matrix(space.size());
  std::vector<double> load(space.size());
  assemble(space, matrix, load);
  matrix.factorise();
  const std::vector<double> u = matrix.solve(load);
  const double seconds = double(std::clock() - start) / CLOCKS_PER_SEC;

  std::printf("%d %.17Lg %.5f\n", space.size(), energy(space, load, u), seconds);
  return 0;
} catch (const std::exception &fault) {
  std::cerr << fault.what() << '\n';
  return 2;
}

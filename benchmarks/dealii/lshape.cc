// Adaptive finite elements for -Laplace(u) = f, as a speed baseline. By default f = 1 on the L-shape.
// usage: lshape DEGREE TOLERANCE [direct|amg] [BULK] [lshape|tee one|formula EXACT_ENERGY]
// Prints unknowns, the true energy error and the seconds spent so far, one line a mesh.
#include <deal.II/base/mpi.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_refinement.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/vector_tools.h>

#include <chrono>
#include <cstdio>

using namespace dealii;

// The L-shape, or the T made of [0,3] x [2,3] and [1,2] x [0,2], in unit squares.
static void make_domain(Triangulation<2> &mesh, const bool tee)
{
  if (!tee)
    return GridGenerator::hyper_L(mesh, -1, 1);
  Triangulation<2> square;
  GridGenerator::subdivided_hyper_cube(square, 3, 0, 3);
  std::set<Triangulation<2>::active_cell_iterator> outside;
  for (const auto &cell : square.active_cell_iterators())
    if (cell->center()[1] < 2 && std::abs(cell->center()[0] - 1.5) > 0.5)
      outside.insert(cell);
  GridGenerator::create_triangulation_with_removed_cells(square, outside, mesh);
}

int main(int argc, char **argv)
{
  Utilities::MPI::MPI_InitFinalize one_thread(argc, argv, 1);
  const unsigned degree    = std::stoi(argv[1]);
  const double   tolerance = std::stod(argv[2]);
  const bool     amg       = argc > 3 && std::string(argv[3]) == "amg";
  const double   bulk      = argc > 4 ? std::stod(argv[4]) : 0.7;
  const bool     tee       = argc > 7 && std::string(argv[5]) == "tee";
  const bool     formula   = argc > 7 && std::string(argv[6]) == "formula";
  const double   exact_energy = argc > 7 ? std::stod(argv[7]) : 0.2140758026865;
  const auto     start     = std::chrono::steady_clock::now();

  Triangulation<2> mesh;
  make_domain(mesh, tee);
  mesh.refine_global(2);
  const FE_Q<2> element(degree);
  DoFHandler<2> dofs(mesh);

  // All cells are squares, so one reference matrix serves them all and the load scales with area.
  const unsigned     n = element.n_dofs_per_cell();
  FullMatrix<double> stiffness(n, n);
  Vector<double>     unit_load(n), cell_load(n);
  FEValues<2> shapes(element, QGauss<2>(degree + 1), update_values | update_gradients | update_JxW_values);
  shapes.reinit(mesh.begin_active());
  for (const auto q : shapes.quadrature_point_indices())
    for (unsigned i = 0; i < n; ++i)
      {
        unit_load(i) += shapes.shape_value(i, q) * shapes.JxW(q) / mesh.begin_active()->measure();
        for (unsigned j = 0; j < n; ++j)
          stiffness(i, j) += shapes.shape_grad(i, q) * shapes.shape_grad(j, q) * shapes.JxW(q);
      }

  // Two more points than the stiffness needs keep the energy right to the square of the tolerance.
  FEValues<2> samples(element, QGauss<2>(degree + 3), update_values | update_quadrature_points | update_JxW_values);

  for (;;)
    {
      dofs.distribute_dofs(element);
      AffineConstraints<double> constraints;
      DoFTools::make_hanging_node_constraints(dofs, constraints);
      DoFTools::make_zero_boundary_constraints(dofs, constraints);
      constraints.close();

      DynamicSparsityPattern couplings(dofs.n_dofs());
      DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
      SparsityPattern pattern;
      pattern.copy_from(couplings);
      SparseMatrix<double> matrix(pattern);
      Vector<double>       load(dofs.n_dofs()), u(dofs.n_dofs());
      std::vector<types::global_dof_index> indices(n);
      for (const auto &cell : dofs.active_cell_iterators())
        {
          cell->get_dof_indices(indices);
          cell_load.equ(formula ? 0 : cell->measure(), unit_load);
          if (formula)
            {
              samples.reinit(cell);
              for (const auto q : samples.quadrature_point_indices())
                {
                  const Point<2> &p = samples.quadrature_point(q);
                  const double    f = std::sin(3 * p[0]) * std::exp(p[1]) * samples.JxW(q);
                  for (unsigned i = 0; i < n; ++i)
                    cell_load(i) += f * samples.shape_value(i, q);
                }
            }
          constraints.distribute_local_to_global(stiffness, cell_load, indices, matrix, load);
        }

      if (amg)
        {
          TrilinosWrappers::PreconditionAMG                 multigrid;
          TrilinosWrappers::PreconditionAMG::AdditionalData options;
          options.higher_order_elements = degree > 1;
          options.aggregation_threshold = 0.02;
          multigrid.initialize(matrix, options);
          ReductionControl control(1000, 0, 0.1 * tolerance);
          SolverCG<Vector<double>>(control).solve(matrix, u, load, multigrid);
        }
      else
        {
          SparseDirectUMFPACK lu;
          lu.initialize(matrix);
          lu.vmult(u, load);
        }

      const double error   = std::sqrt(std::abs(exact_energy - 2 * (load * u) + matrix.matrix_norm_square(u)));
      const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
      std::printf("%u %.3e %.3f\n", dofs.n_dofs() - constraints.n_constraints(), error, seconds);
      if (error <= tolerance)
        return 0;

      constraints.distribute(u);
      Vector<float> indicators(mesh.n_active_cells());
      KellyErrorEstimator<2>::estimate(dofs, QGauss<1>(degree + 1), {}, u, indicators);
      GridRefinement::refine_and_coarsen_fixed_fraction(
        mesh, indicators, bulk, 0, std::numeric_limits<unsigned>::max(), VectorTools::L2_norm);
      mesh.execute_coarsening_and_refinement();
    }
}

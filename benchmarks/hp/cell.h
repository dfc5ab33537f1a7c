// The load vector and the matrix of one cell.
#pragma once

#include "space.h"

extern "C" void dsyrk_(const char *triangle, const char *transpose, const int *n, const int *k, const double *alpha,
                       const double *a, const int *lda, const double *beta, double *c, const int *ldc);

// A matrix entry, as the diffusion along each axis and the reaction and Robin terms.
struct Coupling
{
  Vector3 diffusion;
  double mass;

  double sum() const { return diffusion[0] + diffusion[1] + diffusion[2] + mass; }
};

class CellIntegrals
{
public:
  CellIntegrals(const Space &space, Index cell, const Box &box) : space(space), problem(space.grid.problem), cell(cell)
  {
    double volume = 1;
    for (int axis = 0; axis < 3; ++axis) {
      const std::vector<double> &nodes = space.grid.axes[axis].nodes;
      elements[axis] = &space.element(cell, axis);
      corner[axis] = nodes[cell[axis]];
      width[axis] = nodes[cell[axis] + 1] - corner[axis];
      volume *= width[axis];
    }
    for (int axis = 0; axis < 3; ++axis)
      diffusion[axis] = box.diffusion * volume / (width[axis] * width[axis]);
    reaction = box.reaction * volume;
    source = box.source * volume;
    space.grid.for_each_boundary_face(cell, [&](int axis, int side, Condition condition) {
      robin[axis][side] = condition.robin * volume / width[axis];
      flux[axis][side] = condition.flux * volume / width[axis];
    });
  }

  void add_load(std::vector<double> &load) const
  {
    space.for_each_shape(cell, [&](Index shape) {
      const int row = space.unknown(cell, shape);
      if (row < 0)
        return;
      const auto integral = [&](int axis) { return elements[axis]->integral[shape[axis]]; };
      load[row] += source * integral(0) * integral(1) * integral(2);
      for (int axis = 0; axis < problem.dim; ++axis)
        if (is_vertex(shape[axis]))
          load[row] += flux[axis][shape[axis]] * integral((axis + 1) % 3) * integral((axis + 2) % 3);
    });
  }

  // Calls visit(row's unknown, column's shape function, coupling). Couplings at the same place add up.
  template <class Visit> void for_each_coupling(Visit visit) const
  {
    if (problem.smooth)
      by_quadrature(visit);
    by_tensor_products(problem.smooth ? Vector3{} : diffusion, visit);
  }

private:
  const Space &space;
  const Problem &problem;
  Index cell;
  std::array<const ReferenceElement *, 3> elements;
  Vector3 corner, width;

  // The data, transformed to the unit cube. Those of faces are by axis, then side.
  Vector3 diffusion;
  double reaction, source, robin[3][2]{}, flux[3][2]{};

  // With constant coefficients the matrix is a sum of Kronecker products of sparse 1D matrices.
  template <class Visit> void by_tensor_products(Vector3 a, Visit visit) const
  {
    const auto face = [&](int axis, const ReferenceElement::Entry &entry) {
      return entry.row == entry.column && is_vertex(entry.row) ? robin[axis][entry.row] : 0;
    };
    for (const auto &z : elements[2]->entries)
      for (const auto &y : elements[1]->entries)
        for (const auto &x : elements[0]->entries)
          if (const int row = space.unknown(cell, {x.row, y.row, z.row}); row >= 0) {
            const Vector3 stiffness{a[0] * x.stiffness * y.mass * z.mass, a[1] * x.mass * y.stiffness * z.mass,
                                    a[2] * x.mass * y.mass * z.stiffness};
            const double mass = reaction * x.mass * y.mass * z.mass + face(0, x) * y.mass * z.mass
                                + x.mass * face(1, y) * z.mass + x.mass * y.mass * face(2, z);
            visit(row, Index{x.column, y.column, z.column}, Coupling{stiffness, mass});
          }
  }

  // A varying diffusion gives a full matrix. The quadrature does not exploit the coefficient's form.
  template <class Visit> void by_quadrature(Visit visit) const
  {
    std::vector<Index> shapes;
    space.for_each_shape(cell, [&](Index shape) { shapes.push_back(shape); });
    const int n = shapes.size();

    // Kept from cell to cell, to save allocations.
    static std::array<std::vector<double>, 3> stiffness;
    for (int axis = 0; axis < 3; ++axis) {
      stiffness[axis].assign(n * n, 0);
      if (axis < problem.dim)
        integrate_stiffness(axis, shapes, stiffness[axis]);
    }
    for (int i = 0; i < n; ++i)
      if (const int row = space.unknown(cell, shapes[i]); row >= 0)
        for (int j = 0; j < n; ++j) {
          const int upper = std::min(i, j) + n * std::max(i, j);
          visit(row, shapes[j], Coupling{{stiffness[0][upper], stiffness[1][upper], stiffness[2][upper]}, 0});
        }
  }

  // The upper triangle of B B^T, where B holds the weighted derivatives along the axis at the quadrature points.
  void integrate_stiffness(int axis, const std::vector<Index> &shapes, std::vector<double> &matrix) const
  {
    static std::vector<double> derivatives;
    derivatives.clear();
    const ReferenceElement &x = *elements[0], &y = *elements[1], &z = *elements[2];
    for_each_index({}, {int(x.points.size()), int(y.points.size()), int(z.points.size())}, [&](Index q) {
      const double factor = Problem::smooth_factor(corner[0] + width[0] * x.points[q[0]], corner[1] + width[1] * y.points[q[1]]);
      const double root = std::sqrt(diffusion[axis] * x.weights[q[0]] * y.weights[q[1]] * z.weights[q[2]] * factor);
      for (Index shape : shapes) {
        double product = root;
        for (int d = 0; d < problem.dim; ++d)
          product *= (d == axis ? elements[d]->slope : elements[d]->value)[shape[d]][q[d]];
        derivatives.push_back(product);
      }
    });
    const int n = shapes.size(), points = derivatives.size() / n;
    const double one = 1, zero = 0;
    dsyrk_("U", "N", &n, &points, &one, derivatives.data(), &n, &zero, matrix.data(), &n);
  }
};

// The continuous finite element space on a grid, with its unknowns numbered by nested dissection.
// That order eliminates the cells' interiors first, which is static condensation.
#pragma once

#include "element.h"
#include "grid.h"

class Space
{
public:
  const Grid &grid;

  Space(const Grid &grid, const Settings &settings) : grid(grid), total_degree(settings.degree + settings.trunk)
  {
    for (int degree = 0; degree <= settings.degree; ++degree)
      elements.emplace_back(degree);
    for (int axis = 0; axis < 3; ++axis) {
      vertices[axis] = {0};
      for (int degree : grid.axes[axis].degrees)
        vertices[axis].push_back(vertices[axis].back() + degree);
      extent[axis] = vertices[axis].back() + 1;
    }
    numbers.assign(size_t(extent[0]) * extent[1] * extent[2], absent);
    mark_functions();
    dissect({}, extent);
  }

  int size() const { return count; }

  const ReferenceElement &element(Index cell, int axis) const { return elements[grid.axes[axis].degrees[cell[axis]]]; }

  // Negative if the shape function belongs to no unknown.
  int unknown(Index cell, Index shape) const { return numbers[offset(cell, shape)]; }

  // Visits the cell's shape functions in the trunk space.
  template <class Visit> void for_each_shape(Index cell, Visit visit) const
  {
    Index shapes;
    for (int axis = 0; axis < 3; ++axis)
      shapes[axis] = grid.axes[axis].degrees[cell[axis]] + 1;
    for_each_index({}, shapes, [&](Index shape) {
      int bubble_degree = 0;
      for (int k : shape)
        bubble_degree += is_vertex(k) ? 0 : k;
      if (bubble_degree <= total_degree)
        visit(shape);
    });
  }

private:
  static constexpr int absent = -1, constrained = -2, unnumbered = -3;

  int total_degree, count = 0;
  std::vector<ReferenceElement> elements;

  // The products of 1D functions form a lattice. Along an axis, each vertex function is followed by the next bubbles.
  Index extent;
  std::array<std::vector<int>, 3> vertices;
  std::vector<int> numbers;

  size_t offset(Index at) const { return at[0] + extent[0] * (at[1] + size_t(extent[1]) * at[2]); }

  size_t offset(Index cell, Index shape) const
  {
    Index at;
    for (int axis = 0; axis < 3; ++axis) {
      const int *ends = &vertices[axis][cell[axis]], k = shape[axis];
      at[axis] = is_vertex(k) ? ends[k] : ends[0] + k - 1;
    }
    return offset(at);
  }

  void mark_functions()
  {
    grid.for_each_cell([&](Index cell, const Box &) {
      for_each_shape(cell, [&](Index shape) {
        if (int &number = numbers[offset(cell, shape)]; number == absent)
          number = unnumbered;
      });
      grid.for_each_boundary_face(cell, [&](int axis, int side, Condition condition) {
        if (condition.dirichlet)
          for_each_shape(cell, [&](Index shape) {
            if (shape[axis] == side)
              numbers[offset(cell, shape)] = constrained;
          });
      });
    });
  }

  // The separator is the plane of vertex functions that leaves the thickest smaller half. It is numbered last.
  void dissect(Index low, Index high)
  {
    int cut_axis = 0, cut = 0, thickest = 0;
    for (int axis = 0; axis < grid.problem.dim; ++axis)
      for (int vertex : vertices[axis])
        if (const int thickness = std::min(vertex - low[axis], high[axis] - 1 - vertex); thickness > thickest) {
          cut_axis = axis;
          cut = vertex;
          thickest = thickness;
        }
    if (thickest > 0) {
      Index below = high, above = low;
      below[cut_axis] = cut;
      above[cut_axis] = cut + 1;
      dissect(low, below);
      dissect(above, high);
      low[cut_axis] = cut;
      high[cut_axis] = cut + 1;
    }
    for_each_index(low, high, [&](Index at) {
      if (int &number = numbers[offset(at)]; number == unnumbered)
        number = count++;
    });
  }
};

// A tensor grid that follows the boxes and is graded geometrically towards the singular planes.
#pragma once

#include "problem.h"
#include "settings.h"

#include <algorithm>

using Index = std::array<int, 3>;

// Visits low <= index < high, the first axis fastest.
template <class Visit> void for_each_index(Index low, Index high, Visit visit)
{
  for (int k = low[2]; k < high[2]; ++k)
    for (int j = low[1]; j < high[1]; ++j)
      for (int i = low[0]; i < high[0]; ++i)
        visit(Index{i, j, k});
}

// Nodes, and a degree for each interval. An unused axis is one interval of degree 0.
struct Axis
{
  std::vector<double> nodes{0, 1};
  std::vector<int> degrees{0};

  int intervals() const { return degrees.size(); }
};

// Puts nodes at first * sigma^k from each singular plane, and lets the degree fall linearly towards it.
inline Axis graded_axis(const Problem &problem, const Settings &settings, int axis)
{
  const int p = settings.degree;
  const auto grading_at = [&](double at) {
    const auto found = problem.singularities[axis].find(at);
    if (found == problem.singularities[axis].end())
      return Grading{};
    return found->second == Singularity::sharp ? settings.sharp : settings.mild;
  };
  const auto distance = [&](Grading g, int layer) { return layer < g.layers ? g.first * std::pow(settings.sigma, layer) : 0; };
  const auto degree = [&](Grading g, int layer) { return p - std::max(0, p - g.lowest_degree) * (layer + 1) / g.layers; };

  std::map<double, int> degree_after;
  for (const Box &box : problem.boxes)
    degree_after[box.low[axis]] = degree_after[box.high[axis]] = p;
  for (auto left = degree_after.begin(), right = std::next(left); right != degree_after.end(); left = right++) {
    const double a = left->first, b = right->first;
    const Grading at_a = grading_at(a), at_b = grading_at(b);

    // Layers that would come close to the other end, or to its layers, are left out.
    const double room = (b - a) * (at_a.layers && at_b.layers ? 0.45 : 0.7);
    for (int layer = 0; layer < at_a.layers; ++layer)
      if (distance(at_a, layer) < room) {
        degree_after.try_emplace(a + distance(at_a, layer), p);
        degree_after[a + distance(at_a, layer + 1)] = degree(at_a, layer);
      }
    for (int layer = 0; layer < at_b.layers; ++layer)
      if (distance(at_b, layer) < room)
        degree_after[b - distance(at_b, layer)] = degree(at_b, layer);
  }

  Axis result{{}, {}};
  for (const auto &[node, q] : degree_after) {
    result.nodes.push_back(node);
    result.degrees.push_back(q);
  }
  result.degrees.pop_back();
  return result;
}

class Grid
{
public:
  const Problem &problem;
  std::array<Axis, 3> axes;

  Grid(const Problem &problem, const Settings &settings) : problem(problem)
  {
    for (int axis = 0; axis < problem.dim; ++axis)
      axes[axis] = graded_axis(problem, settings, axis);
  }

  // Calls visit(cell, box) for the cells of the domain.
  template <class Visit> void for_each_cell(Visit visit) const
  {
    for_each_index({}, {axes[0].intervals(), axes[1].intervals(), axes[2].intervals()}, [&](Index cell) {
      if (const Box *box = box_of(cell))
        visit(cell, *box);
    });
  }

  // Calls visit(axis, side, condition) for the cell's faces on the boundary. The lower side is 0, the upper 1.
  template <class Visit> void for_each_boundary_face(Index cell, Visit visit) const
  {
    for (int axis = 0; axis < problem.dim; ++axis)
      for (int side : {0, 1}) {
        Index neighbour = cell;
        neighbour[axis] += 2 * side - 1;
        if (!box_of(neighbour))
          visit(axis, side, problem.condition(axis, axes[axis].nodes[cell[axis] + side]));
      }
  }

private:
  // Null outside the domain.
  const Box *box_of(Index cell) const
  {
    for (int axis = 0; axis < 3; ++axis)
      if (cell[axis] < 0 || cell[axis] >= axes[axis].intervals())
        return nullptr;
    const auto found = std::find_if(problem.boxes.rbegin(), problem.boxes.rend(), [&](const Box &box) {
      for (int axis = 0; axis < 3; ++axis)
        if (axes[axis].nodes[cell[axis]] < box.low[axis] || box.high[axis] < axes[axis].nodes[cell[axis] + 1])
          return false;
      return true;
    });
    return found == problem.boxes.rend() ? nullptr : &*found;
  }
};

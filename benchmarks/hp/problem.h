// The problem -div(a grad u) + cu = f on a union of boxes, and its file:
//   dim D                     2 or 3; comes first
//   box X0 X1 Y0 Y1 .. A C F  where boxes overlap, the last counts
//   face AXIS AT K G          a du/dn + Ku = G on the boundary in this plane
//   insulated                 the rest of the boundary has no flux, in place of u = 0
//   sharp AXIS AT             grade towards this plane, which holds a strong singularity
//   mild AXIS AT              likewise for a weak one, or a layer
//   smooth                    multiply a by 1 + x^2 + sin(3y)/2
#pragma once

#include <array>
#include <cmath>
#include <fstream>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

using Vector3 = std::array<double, 3>;

// In 2D the third axis is the unit interval.
struct Box
{
  Vector3 low{0, 0, 0}, high{1, 1, 1};
  double diffusion = 0, reaction = 0, source = 0;
};

// Either u = 0, or a du/dn + robin u = flux.
struct Condition
{
  bool dirichlet = false;
  double robin = 0, flux = 0;
};

enum class Singularity { sharp, mild };

struct Problem
{
  int dim = 0;
  bool smooth = false;
  std::vector<Box> boxes;
  std::array<std::map<double, Condition>, 3> conditions;
  Condition default_condition{true};
  std::array<std::map<double, Singularity>, 3> singularities;

  Condition condition(int axis, double at) const
  {
    const auto found = conditions[axis].find(at);
    return found == conditions[axis].end() ? default_condition : found->second;
  }

  static double smooth_factor(double x, double y) { return 1 + x * x + std::sin(3 * y) / 2; }
};

inline Problem read_problem(const std::string &path)
{
  std::ifstream in(path);
  if (!in)
    throw std::runtime_error("cannot read " + path);

  Problem problem;
  std::string key;
  if (!(in >> key >> problem.dim) || key != "dim" || problem.dim < 2 || problem.dim > 3)
    throw std::runtime_error(path + ": must start with 'dim 2' or 'dim 3'");

  const auto read_plane = [&] {
    int axis = -1;
    double at = 0;
    if (!(in >> axis >> at) || axis < 0 || axis >= problem.dim)
      throw std::runtime_error(path + ": '" + key + "' needs an axis and a position");
    return std::pair{axis, at};
  };
  while (in >> key) {
    if (key == "box") {
      Box &box = problem.boxes.emplace_back();
      for (int axis = 0; axis < problem.dim; ++axis)
        if (in >> box.low[axis] >> box.high[axis] && box.low[axis] >= box.high[axis])
          throw std::runtime_error(path + ": a box is empty");
      in >> box.diffusion >> box.reaction >> box.source;
    } else if (key == "face") {
      const auto [axis, at] = read_plane();
      Condition &condition = problem.conditions[axis][at];
      in >> condition.robin >> condition.flux;
    } else if (key == "sharp" || key == "mild") {
      const auto [axis, at] = read_plane();
      problem.singularities[axis][at] = key == "sharp" ? Singularity::sharp : Singularity::mild;
    } else if (key == "insulated")
      problem.default_condition = {};
    else if (key == "smooth")
      problem.smooth = true;
    else
      throw std::runtime_error(path + ": unknown key '" + key + "'");
    if (!in)
      throw std::runtime_error(path + ": '" + key + "' lacks a number");
  }
  if (problem.boxes.empty())
    throw std::runtime_error(path + ": has no box");
  return problem;
}

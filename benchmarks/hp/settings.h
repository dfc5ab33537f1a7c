// The choice of grid and degrees, given as NAME=VALUE:
//   p           the highest degree
//   trunk       keep a shape function only if its bubbles' degrees add up to at most p + trunk
//   sigma       the ratio of successive layers' distances from a singular plane
//   sharp       the number of layers at a sharp plane
//   sharpfirst  the distance at which they start
//   sharplow    the degree of the innermost
//   mild, mildfirst, mildlow  the same for a mild plane
#pragma once

#include <charconv>
#include <stdexcept>
#include <string>

struct Grading
{
  int layers = 0;
  double first = 0.2;
  int lowest_degree = 99;
};

struct Settings
{
  int degree = 4, trunk = 99;
  double sigma = 0.2;
  Grading sharp{4}, mild{1};

  void set(const std::string &option)
  {
    const auto assign = [&](const std::string &name, auto &value, double least) {
      if (option.rfind(name + '=', 0) != 0)
        return false;
      const char *end = option.data() + option.size();
      const auto [stop, fault] = std::from_chars(option.data() + name.size() + 1, end, value);
      return fault == std::errc{} && stop == end && value >= least;
    };
    const bool accepted = assign("p", degree, 1) || assign("trunk", trunk, 0) || assign("sigma", sigma, 0)
                          || assign("sharp", sharp.layers, 0) || assign("mild", mild.layers, 0)
                          || assign("sharpfirst", sharp.first, 0) || assign("mildfirst", mild.first, 0)
                          || assign("sharplow", sharp.lowest_degree, 1) || assign("mildlow", mild.lowest_degree, 1);
    if (!accepted || sigma >= 1)
      throw std::runtime_error("bad option '" + option + "'");
  }
};

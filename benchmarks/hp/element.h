// The hierarchical element on [0, 1]. Shape functions 0 and 1 are the vertex functions 1 - t and t. Those from 2 on are
// bubbles: integrated Legendre polynomials of that degree, with orthonormal derivatives.
#pragma once

#include <cmath>
#include <vector>

inline bool is_vertex(int shape) { return shape < 2; }

struct ReferenceElement
{
  struct Entry
  {
    int row, column;
    double stiffness, mass;
  };

  std::vector<double> points, weights;           // Gauss-Legendre quadrature
  std::vector<std::vector<double>> value, slope; // by shape function, then point
  std::vector<double> integral;                  // by shape function
  std::vector<Entry> entries;                    // the nonzeros of the element matrices

  // Degree 0 serves an unused axis, with the constant as its only shape function.
  explicit ReferenceElement(int degree) : value(degree + 1), slope(degree + 1), integral(degree + 1)
  {
    if (degree == 0) {
      points = weights = integral = value[0] = {1};
      entries = {{0, 0, 0, 1}};
      return;
    }
    tabulate(degree);
    integrate(degree);
  }

private:
  void tabulate(int degree)
  {
    constexpr int newton_steps = 6;
    const int n = degree + 2;
    std::vector<long double> legendre(n + 1, 1);
    for (int point = 0; point < n; ++point) {
      // Newton's method for a root s of the n-th Legendre polynomial on [-1, 1].
      long double s = std::cos(M_PI * (point + 0.75) / (n + 0.5)), derivative = 1;
      for (int step = 0; step < newton_steps; ++step) {
        legendre[1] = s;
        for (int k = 2; k <= n; ++k)
          legendre[k] = ((2 * k - 1) * s * legendre[k - 1] - (k - 1) * legendre[k - 2]) / k;
        derivative = n * (s * legendre[n] - legendre[n - 1]) / (s * s - 1);
        s -= legendre[n] / derivative;
      }
      points.push_back((s + 1) / 2);
      weights.push_back(1 / ((1 - s * s) * derivative * derivative));
      for (int k : {0, 1}) {
        value[k].push_back((1 + (2 * k - 1) * s) / 2);
        slope[k].push_back(2 * k - 1);
      }
      for (int k = 2; k <= degree; ++k) {
        const long double scale = std::sqrt(2.0L * k - 1);
        value[k].push_back((legendre[k] - legendre[k - 2]) / (2 * scale));
        slope[k].push_back(scale * legendre[k - 1]);
      }
    }
  }

  // The stiffness matrix is known exactly, and vanishes wherever the mass matrix does.
  void integrate(int degree)
  {
    for (int i = 0; i <= degree; ++i)
      for (int j = 0; j <= degree; ++j) {
        long double mass = 0;
        for (size_t point = 0; point < points.size(); ++point)
          mass += static_cast<long double>(weights[point]) * value[i][point] * value[j][point];
        const double stiffness = i == j ? 1 : is_vertex(i) && is_vertex(j) ? -1 : 0;
        if (std::abs(mass) > 1e-12)
          entries.push_back({i, j, stiffness, static_cast<double>(mass)});
      }
    integral[0] = integral[1] = 0.5;
    if (degree > 1)
      integral[2] = -1 / std::sqrt(12.0);
  }
};

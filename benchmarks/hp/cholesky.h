// A sparse positive definite system, solved by CHOLMOD in the given order of the unknowns.
#pragma once

#include <cholmod.h>

#include <algorithm>
#include <stdexcept>
#include <vector>

class Cholesky
{
public:
  explicit Cholesky(size_t size)
  {
    cholmod_start(&common);
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_NATURAL;
    constexpr int lower_triangle = -1;
    triplets = cholmod_allocate_triplet(size, size, 16 * size + 16, lower_triangle, CHOLMOD_REAL, &common);
    check();
  }

  Cholesky(const Cholesky &) = delete;
  Cholesky &operator=(const Cholesky &) = delete;

  ~Cholesky()
  {
    cholmod_free_triplet(&triplets, &common);
    cholmod_free_sparse(&matrix, &common);
    cholmod_free_factor(&factor, &common);
    cholmod_finish(&common);
  }

  // Adds to an entry with column <= row.
  void add(int row, int column, double value)
  {
    if (triplets->nnz == triplets->nzmax) {
      cholmod_reallocate_triplet(2 * triplets->nnz, triplets, &common);
      check();
    }
    const size_t next = triplets->nnz++;
    static_cast<int *>(triplets->i)[next] = row;
    static_cast<int *>(triplets->j)[next] = column;
    static_cast<double *>(triplets->x)[next] = value;
  }

  // Ends the adding.
  void factorise()
  {
    matrix = cholmod_triplet_to_sparse(triplets, 0, &common);
    check();
    cholmod_free_triplet(&triplets, &common);
    factor = cholmod_analyze(matrix, &common);
    check();
    cholmod_factorize(matrix, factor, &common);
    check();
  }

  std::vector<double> solve(const std::vector<double> &load)
  {
    cholmod_dense *b = cholmod_zeros(load.size(), 1, CHOLMOD_REAL, &common);
    check();
    std::copy(load.begin(), load.end(), static_cast<double *>(b->x));
    cholmod_dense *x = cholmod_solve(CHOLMOD_A, factor, b, &common);
    check();
    std::vector<double> solution(static_cast<double *>(x->x), static_cast<double *>(x->x) + load.size());
    cholmod_free_dense(&b, &common);
    cholmod_free_dense(&x, &common);
    return solution;
  }

private:
  cholmod_common common;
  cholmod_triplet *triplets = nullptr;
  cholmod_sparse *matrix = nullptr;
  cholmod_factor *factor = nullptr;

  void check() const
  {
    if (common.status != CHOLMOD_OK)
      throw std::runtime_error("the Cholesky solve failed");
  }
};

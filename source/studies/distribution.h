#pragma once

#include <functional>
#include <string>
#include <vector>

namespace Embrittle {

/// The value below which an uncertain input lies with a given probability.
using Quantile = std::function<double(double)>;

/// What an argument of a distribution is.
enum class Argument { value, difference, pure_number };

/// Reads "normal(60, 8)", "truncated normal(60, 8, 40, 80)" and the like, with `number` for each
/// argument. Empty if it is none.
Quantile read_distribution(const std::string &text,
                           const std::function<double(const std::string &, Argument)> &number);

/// The first `n` of Sobol's points in the unit cube, with their binary digits flipped by the
/// `seed`. Each is then uniform, so their means have no bias.
std::vector<std::vector<double>> sobol_points(std::size_t n, std::size_t n_inputs,
                                              unsigned int seed);

/// Clopper and Pearson's 95% interval for a probability.
std::pair<double, double> probability_interval(std::size_t n_hits, std::size_t n_trials);

/// Spearman's coefficient; 0 if either does not vary.
double rank_correlation(const std::vector<double> &a, const std::vector<double> &b);

} // namespace Embrittle

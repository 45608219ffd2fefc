#pragma once

#include <embrittle/output/record.h>
#include <embrittle/problems/problems.h>

namespace Embrittle {

/// Says what the values of a case imply, before it is run. Each physics registers one, and they
/// are asked on the first mesh, in the order of their names.
template <int dim>
struct Implications : Plugin<Problems<dim>> {
  explicit Implications(const Problems<dim> &problems) : problems(problems) {}

  /// Adds keys for summary.json to those of the earlier ones, and returns lines that tell them.
  /// Collective.
  virtual std::vector<std::string> add_to(Record &values) const = 0;

  /// The keys of all, and their lines as "implications".
  static Record of_case(const Problems<dim> &problems) {
    Record values;
    std::string text;
    for (const auto &part : Registry<Implications>::create_all(problems))
      for (const std::string &line : part->add_to(values))
        text += (text.empty() ? "Implied:    " : "\n            ") + line;
    values.set("implications", text);
    return values;
  }

  const Problems<dim> &problems;
};

} // namespace Embrittle

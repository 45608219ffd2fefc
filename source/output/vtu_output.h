#pragma once

#include <embrittle/discretization/discretization.h>

#include <deal.II/base/data_out_base.h>

#include <filesystem>

namespace Embrittle {

/// Fields on the mesh, for ParaView.
template <int dim>
class VtuOutput : private dealii::DataOutInterface<dim, dim> {
public:
  explicit VtuOutput(const Discretization<dim> &discretization);

  /// A field with `dim` components is a vector.
  void add_nodal(const std::string &name, const NodalVector &field, unsigned int n_components = 1);
  void add_by_cell(const std::string &name, const CellNodeVector &field);

  /// Collective. Writes `stem`.pvtu and at most `max_files` pieces into `folder`. Throws RunError.
  void write(const std::filesystem::path &folder, const std::string &stem, unsigned int max_files);

private:
  using Patch = dealii::DataOutBase::Patch<dim, dim>;
  using VectorRange = std::tuple<unsigned int, unsigned int, std::string,
                                 dealii::DataComponentInterpretation::DataComponentInterpretation>;

  const Discretization<dim> &discretization;
  std::vector<std::string> names;
  std::vector<std::vector<float>> columns;
  std::vector<VectorRange> vector_ranges;
  std::vector<Patch> patches;

  void build_patches();
  const std::vector<Patch> &get_patches() const override { return patches; }
  std::vector<std::string> get_dataset_names() const override { return names; }
  std::vector<VectorRange> get_nonscalar_data_ranges() const override { return vector_ranges; }
};

} // namespace Embrittle

#pragma once

#include <embrittle/base/compatibility.h>
#include <embrittle/problems/problems.h>

#include <deal.II/base/data_out_base.h>

namespace Embrittle {

/// The fields on this rank's cells, as deal.II's writers take them.
template <int dim>
class FieldPatches : public dealii::DataOutInterface<dim, dim> {
  using Interpretation = dealii::DataComponentInterpretation::DataComponentInterpretation;
  using Value = std::function<double(std::size_t cell_node, std::size_t node)>;

public:
  explicit FieldPatches(const Problems<dim> &problems) : discretization(problems.discretization) {
    const Elasticity<dim> &elasticity = problems.elasticity();
    const Diffusion<dim> &diffusion = problems.diffusion();
    for (unsigned int d = 0; d < dim; ++d)
      add("displacement", [&, d](std::size_t, const std::size_t node) {
        return elasticity.displacement[node * dim + d];
      });
    add_nodal("phase_field", problems.phase_field().field);
    add("concentration",
        [&](const std::size_t i, std::size_t) { return diffusion.concentration[i]; });
    add("coverage", [&](const std::size_t i, std::size_t) {
      return diffusion.coverage(diffusion.concentration[i]);
    });
    for (int s = 0; s < n_strain_components<dim>; ++s)
      add_nodal(std::string("stress_") + "xyz"[mandel_indices[s][0]] + "xyz"[mandel_indices[s][1]],
                discretization.recover_at_nodes(elasticity.stress[s]), s < 3 ? 1 : M_SQRT1_2);
    add_nodal("hydrostatic_stress",
              discretization.recover_at_nodes(elasticity.hydrostatic_stress()));
    build_patches();

    dealii::DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    flags.compression_level = Compatibility::fast_compression;
    this->set_flags(flags);
  }

private:
  const Discretization<dim> &discretization;
  std::vector<std::string> names;
  std::vector<Value> values;
  std::vector<dealii::DataOutBase::Patch<dim, dim>> patches;

  void add(const std::string &name, const Value &value) {
    names.push_back(name);
    values.push_back(value);
  }

  void add_nodal(const std::string &name, const NodalVector &field, const double factor = 1) {
    add(name,
        [field, factor](std::size_t, const std::size_t node) { return factor * field[node]; });
  }

  void build_patches() {
    const unsigned int n = discretization.per_cell;
    patches.resize(discretization.n_cells());
    for (std::size_t c = 0; c < patches.size(); ++c) {
      const unsigned int *nodes = discretization.nodes().of_cell(c);
      auto &patch = patches[c];
      patch.patch_index = c;
      patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
      patch.n_subdivisions = discretization.degree;
      patch.points_are_available = true;
      for (const unsigned int v : dealii::GeometryInfo<dim>::vertex_indices())
        patch.vertices[v] = discretization.node_positions[nodes[discretization.node_of_vertex(v)]];
      patch.data.reinit(values.size() + dim, n);
      for (unsigned int k = 0; k < n; ++k) {
        for (std::size_t row = 0; row < values.size(); ++row)
          patch.data(row, k) = static_cast<float>(values[row](c * n + k, nodes[k]));
        for (unsigned int d = 0; d < dim; ++d)
          patch.data(values.size() + d, k) = discretization.node_positions[nodes[k]][d];
      }
    }
  }

  const std::vector<dealii::DataOutBase::Patch<dim, dim>> &get_patches() const override {
    return patches;
  }
  std::vector<std::string> get_dataset_names() const override { return names; }
  std::vector<std::tuple<unsigned int, unsigned int, std::string, Interpretation>>
  get_nonscalar_data_ranges() const override {
    return {{0, dim - 1, "displacement",
             dealii::DataComponentInterpretation::component_is_part_of_vector}};
  }
};

} // namespace Embrittle

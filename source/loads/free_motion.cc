#include "free_motion.h"

#include "base/rigid_body.h"

namespace Embrittle {
namespace {

/// A motion is free if its values at the supports are a combination of those of earlier motions.
template <int dim>
std::vector<std::string> free_motions(const Discretization<dim> &discretization,
                                      const std::vector<bool> &has_node, const Mask &is_fixed,
                                      const std::vector<NodalVector> &fixed_means) {
  const Specimen<dim> &specimen = discretization.specimen;
  const NodeSpace &nodes = discretization.nodes();
  const bool is_first_rank = dealii::Utilities::MPI::this_mpi_process(nodes.communicator) == 0;
  const auto dot = [&](const std::vector<double> &a, const std::vector<double> &b) {
    return dealii::Utilities::MPI::sum(std::inner_product(a.begin(), a.end(), b.begin(), 0.0),
                                       nodes.communicator);
  };
  std::vector<std::vector<double>> held;
  std::vector<std::string> names;
  for (unsigned int mode = 0; mode < n_rigid_body_modes<dim>; ++mode) {
    if (specimen.kinematics == Kinematics::axisymmetric && mode != 1)
      continue;
    NodalVector motion(nodes.n_local * dim);
    std::vector<double> resisted;
    for (std::size_t i = 0; i < motion.size(); ++i)
      if (has_node[i / dim]) {
        const auto arm = discretization.node_positions[i / dim] - specimen.bounds.center();
        motion[i] = rigid_body_motion(mode, arm / specimen.longest_extent())[i % dim];
        if (is_fixed[i] != 0)
          resisted.push_back(motion[i]);
      }
    for (const NodalVector &weights : fixed_means)
      resisted.push_back(nodes.dot(weights, motion, dim) * (is_first_rank ? 1 : 0));
    for (const auto &earlier : held) {
      const double share = dot(resisted, earlier) / dot(earlier, earlier);
      for (std::size_t i = 0; i < resisted.size(); ++i)
        resisted[i] -= share * earlier[i];
    }
    if (dot(resisted, resisted) > 1e-14)
      held.push_back(resisted);
    else
      names.push_back(mode < dim ? std::string("move along ") + "xyz"[mode]
                                 : std::string("turn about ") + "zxy"[mode - dim]);
  }
  return names;
}
} // namespace

template <int dim>
std::string describe_free_motion(const Discretization<dim> &discretization, const Mask &is_fixed,
                                 const std::vector<NodalVector> &fixed_means) {
  const std::vector<unsigned int> piece_of = discretization.specimen.pieces();
  const unsigned int n_pieces = *std::max_element(piece_of.begin(), piece_of.end()) + 1;
  for (unsigned int piece = 0; piece < n_pieces; ++piece) {
    std::vector<bool> has_node(discretization.nodes().n_local);
    for (std::size_t c = 0; c < discretization.n_cells(); ++c)
      if (piece_of[discretization.cells[c]->id().get_coarse_cell_id()] == piece)
        for (unsigned int k = 0; k < discretization.per_cell; ++k)
          has_node[discretization.nodes().of_cell(c)[k]] = true;
    const auto motions = free_motions(discretization, has_node, is_fixed, fixed_means);
    if (motions.empty())
      continue;
    std::ostringstream body;
    if (n_pieces == 1)
      body << "the body";
    else
      body << "the mesh has " << n_pieces << " pieces that share no face, and the one at ("
           << std::next(discretization.specimen.mesh.begin(0),
                        std::find(piece_of.begin(), piece_of.end(), piece) - piece_of.begin())
                  ->center()
           << ")";
    return body.str() + " is free to " + join(motions, " and to ");
  }
  return "";
}

template std::string describe_free_motion(const Discretization<2> &, const Mask &,
                                          const std::vector<NodalVector> &);
template std::string describe_free_motion(const Discretization<3> &, const Mask &,
                                          const std::vector<NodalVector> &);
} // namespace Embrittle

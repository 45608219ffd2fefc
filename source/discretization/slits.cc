#include "slits.h"

#include "cell_loops.h"
#include "flooding.h"
#include "geometry/slit_faces.h"

namespace Embrittle {

template <int dim>
Slits<dim>::Slits(const Discretization<dim> &discretization)
    : slit_of_face(discretization.boundary_faces.size()), discretization(discretization) {
  const auto &slits = discretization.specimen.slits;
  if (!slits)
    return;
  n_slits = slits->sizes.size();
  for (std::size_t f = 0; f < slit_of_face.size(); ++f) {
    const auto [cell, number] = discretization.boundary_faces[f];
    slit_of_face[f] = slits->slit_of(discretization.cells[cell], number);
  }
}

template <int dim>
std::vector<bool> Slits<dim>::faces() const {
  std::vector<bool> marks;
  for (const auto &slit : slit_of_face)
    marks.push_back(slit.has_value());
  return marks;
}

template <int dim>
std::vector<double> Slits<dim>::largest_at_nodes(const NodalVector &values) const {
  std::vector<double> largest(n_slits);
  for_each_face_node(discretization, faces(), [&](const std::size_t f, const std::size_t node) {
    largest[*slit_of_face[f]] = std::max(largest[*slit_of_face[f]], values[node]);
  });
  dealii::Utilities::MPI::max(largest, discretization.communicator, largest);
  return largest;
}

template <int dim>
void Slits<dim>::extend(std::vector<std::vector<bool>> &faces_by_entry) {
  if (n_slits == 0)
    return;
  std::vector<double> is_covered(n_slits);
  NodalVector labels(discretization.nodes().n_local);
  for (std::size_t e = 0; e < faces_by_entry.size(); ++e) {
    const NodalVector marks = nodes_on(discretization, faces_by_entry[e]);
    for (std::size_t i = 0; i < labels.size(); ++i)
      labels[i] = std::max(labels[i], marks[i] * (e + 1));
    for (std::size_t f = 0; f < slit_of_face.size(); ++f)
      if (slit_of_face[f] && faces_by_entry[e][f])
        is_covered[*slit_of_face[f]] = 1;
  }
  dealii::Utilities::MPI::max(is_covered, discretization.communicator, is_covered);
  const std::vector<double> at_mouth = largest_at_nodes(labels);

  for (std::size_t f = 0; f < slit_of_face.size(); ++f)
    if (const auto slit = slit_of_face[f]; slit && is_covered[*slit] == 0 && at_mouth[*slit] > 0)
      faces_by_entry[static_cast<std::size_t>(at_mouth[*slit]) - 1][f] = true;
  is_enclosed.clear();
  for (const double label : at_mouth)
    is_enclosed.push_back(label == 0);
}

template <int dim>
std::vector<double> Slits<dim>::flood(const NodalVector &phase_field, const double threshold,
                                      NodalVector &labels) const {
  std::vector<double> label_of_face(slit_of_face.size());
  std::vector<bool> is_empty = is_enclosed;
  for (bool has_spread = true; std::exchange(has_spread, false);) {
    flood_cracks(discretization, phase_field, threshold, labels);
    if (std::count(is_empty.begin(), is_empty.end(), true) == 0)
      break;
    const std::vector<double> reached = largest_at_nodes(labels);
    for (unsigned int slit = 0; slit < n_slits; ++slit) {
      if (!is_empty[slit] || reached[slit] == 0)
        continue;
      is_empty[slit] = false;
      has_spread = true;
      std::vector<bool> own(slit_of_face.size());
      for (std::size_t f = 0; f < own.size(); ++f)
        if (slit_of_face[f] == slit) {
          own[f] = true;
          label_of_face[f] = reached[slit];
        }
      const NodalVector marks = nodes_on(discretization, own);
      for (std::size_t i = 0; i < labels.size(); ++i)
        labels[i] = std::max(labels[i], marks[i] * reached[slit]);
    }
  }
  return label_of_face;
}

template class Slits<2>;
template class Slits<3>;

} // namespace Embrittle

#include "flow_curve.h"

#include <algorithm>

namespace Embrittle {

void FlowCurve::add(const double plastic_strain, const double stress) {
  if (strains.empty()) {
    strains = works = {0};
    stresses = {stress};
  }
  if (plastic_strain <= strains.back())
    return;
  works.push_back(works.back() +
                  (stresses.back() + stress) / 2 * (plastic_strain - strains.back()));
  strains.push_back(plastic_strain);
  stresses.push_back(stress);
}

FlowStress FlowCurve::at(const double plastic_strain) const {
  const std::size_t i =
      std::upper_bound(strains.begin() + 1, strains.end(), plastic_strain) - strains.begin() - 1;
  const double slope =
      i + 1 < strains.size() ? (stresses[i + 1] - stresses[i]) / (strains[i + 1] - strains[i]) : 0;
  const double beyond = plastic_strain - strains[i];
  return {stresses[i] + slope * beyond, slope,
          works[i] + (stresses[i] + slope * beyond / 2) * beyond};
}

} // namespace Embrittle

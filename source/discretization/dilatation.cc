#include "dilatation.h"

namespace Embrittle {

template <int dim>
void DilatationProjection<dim>::setup() {
  for (int k = 0; k < n_modes; ++k)
    modes[k].resize(discretization.n_points());

  const std::size_t per_batch = discretization.per_cell * batch_size;
  for (std::size_t first = 0; first < discretization.n_points(); first += per_batch) {
    const std::size_t end = first + per_batch;
    const auto product = [&](const PointVector &a, const PointVector &b) {
      Lanes sum = {};
      for (std::size_t p = first; p < end; p += batch_size)
        sum += load_lanes(&discretization.weights[p]) * load_lanes(&a[p]) * load_lanes(&b[p]);
      return sum;
    };
    for (int k = 0; k < n_modes; ++k) {
      PointVector &mode = modes[k];
      for (std::size_t p = first; p < end; ++p)
        mode[p] = k == 0 ? 1
                         : discretization.points[p][k - 1] -
                               discretization.points[first + p % batch_size][k - 1];
      for (int j = 0; j < k; ++j) {
        const Lanes overlap = product(mode, modes[j]);
        for (std::size_t p = first; p < end; p += batch_size)
          store_lanes(load_lanes(&mode[p]) - overlap * load_lanes(&modes[j][p]), &mode[p]);
      }
      Lanes scale = product(mode, mode);
      for (unsigned int lane = 0; lane < batch_size; ++lane)
        scale[lane] = scale[lane] > 0 ? 1 / std::sqrt(scale[lane]) : 0;
      for (std::size_t p = first; p < end; p += batch_size)
        store_lanes(scale * load_lanes(&mode[p]), &mode[p]);
    }
  }
}

template <int dim>
PointVector DilatationProjection<dim>::shifts(PointVector values) const {
  with_kernel(discretization, [&](const auto kernel) {
    Lanes batch[kernel.n];
    for (std::size_t first = 0; first < values.size(); first += kernel.n * batch_size) {
      std::memcpy(batch, &values[first], sizeof(batch));
      to_shifts(first, n_modes, batch);
      std::memcpy(&values[first], batch, sizeof(batch));
    }
  });
  discretization.fill_last_batch(values);
  return values;
}

template <int dim>
PointVector DilatationProjection<dim>::dilatation_shifts(PointVector dilatation) const {
  const auto add_hidden = [&](PointVector values) {
    std::transform(values.begin(), values.end(), hidden.begin(), values.begin(), std::plus<>());
    return values;
  };
  return add_hidden(shifts(add_hidden(std::move(dilatation))));
}

template <int dim>
void DilatationProjection<dim>::remember(const PointVector &dilatation, const PointVector &work,
                                         const PointVector &stored) {
  const PointVector of_hidden = shifts(hidden), of_dilatation = shifts(dilatation);
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    double plastic = 0, all = 0;
    for (unsigned int q = 0; q < discretization.per_cell; ++q) {
      plastic += work[discretization.point_index(c, q)];
      all += work[discretization.point_index(c, q)] + stored[discretization.point_index(c, q)];
    }
    for (unsigned int q = 0; q < discretization.per_cell; ++q) {
      const std::size_t p = discretization.point_index(c, q);
      hidden[p] += of_hidden[p] + (plastic > 0 ? plastic / all * of_dilatation[p] : 0);
    }
  }
  discretization.fill_last_batch(hidden);
}

template class DilatationProjection<2>;
template class DilatationProjection<3>;

} // namespace Embrittle

// Reads the curves of a report under the pointer, and plays its animation.
"use strict";

function nearestPoint(chart, x, y) {
  let nearest = null;
  for (const curve of chart.curves) {
    for (const point of curve.points) {
      const distance = Math.hypot(point[0] - x, point[1] - y);
      if (!nearest || distance <= nearest.distance) nearest = { curve, point, distance };
    }
  }
  return nearest;
}

// "Force (N)" and "5" give "Force: 5 N".
function withUnit(label, value) {
  const [, name, unit] = label.match(/^(.*) \((.*)\)$/) || [null, label, ""];
  return `${name ? name + ": " : ""}${value} ${unit}`.trim();
}

function makeReadable(frame) {
  const charts = JSON.parse(frame.dataset.readings);
  const [image, dot, reading] = frame.children;
  const hide = () => { dot.hidden = reading.hidden = true; };
  const show = (event) => {
    const place = image.getBoundingClientRect();
    const scale = place.width / image.naturalWidth;
    const x = (event.clientX - place.left) / scale, y = (event.clientY - place.top) / scale;
    const slack = 10; // for points on the edge of a chart
    const chart = charts.find(({ box: [left, top, right, bottom] }) =>
      x >= left - slack && x <= right + slack && y >= top - slack && y <= bottom + slack);
    if (!chart) return hide();
    const { curve, point: [column, row, ...values] } = nearestPoint(chart, x, y);
    const lines = chart.labels.map((label, axis) => withUnit(label, values[axis]));
    reading.textContent = [curve.name, ...lines].filter(Boolean).join("\n");
    dot.hidden = reading.hidden = false;
    dot.style.background = reading.style.borderColor = curve.color;
    const left = column * scale, top = row * scale, gap = 12;
    dot.style.left = `${left}px`;
    dot.style.top = `${top}px`;
    const fits = left + gap + reading.offsetWidth <= place.width;
    reading.style.left = `${fits ? left + gap : Math.max(0, left - gap - reading.offsetWidth)}px`;
    const above = top - gap - reading.offsetHeight;
    reading.style.top = `${above >= 0 ? above : top + gap}px`;
  };
  frame.addEventListener("pointermove", show);
  frame.addEventListener("pointerdown", show);
  // A finger leaves as soon as it has tapped.
  frame.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hide());
}

function makePlayable(film) {
  const frames = [...film.querySelectorAll("img")];
  const button = film.querySelector("button"), slider = film.querySelector("input");
  let timer = null, isUntouched = true;
  const show = (shown) => {
    slider.value = shown;
    frames.forEach((frame, index) => { frame.hidden = index !== shown; });
  };
  const pause = () => {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  };
  const isAtEnd = () => slider.valueAsNumber === frames.length - 1;
  button.addEventListener("click", () => {
    if (timer) return pause();
    if (isAtEnd() || isUntouched) show(0);
    isUntouched = false;
    button.textContent = "Pause";
    timer = setInterval(() => {
      show(slider.valueAsNumber + 1);
      if (isAtEnd()) pause();
    }, Number(film.dataset.milliseconds));
  });
  slider.addEventListener("input", () => {
    pause();
    isUntouched = false;
    show(slider.valueAsNumber);
  });
}

document.querySelectorAll("[data-readings]").forEach(makeReadable);
document.querySelectorAll(".film").forEach(makePlayable);

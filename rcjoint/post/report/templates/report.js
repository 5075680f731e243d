/* Joins the two step sliders, the crack maps and the 3D view. */
(async () => {
  const byId = (id) => document.getElementById(id);
  const { labels, scene } = JSON.parse(byId("scene").textContent);
  const sliders = [...document.querySelectorAll("input.step")];
  let [viewer, mode, step] = [null, scene.modes[0], Number(sliders[0].value)];

  function update() {
    for (const slider of sliders) {
      slider.value = step;
      slider.nextElementSibling.textContent = labels[step];
      slider.setAttribute("aria-valuetext", labels[step]);
    }
    byId("frames").querySelectorAll("img").forEach((frame, index) => { frame.hidden = index !== step; });
    viewer?.show(mode.scenes[step]);
  }

  function element(tag, ...children) {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
  }

  function choose(chosen) {
    mode = chosen;
    [...byId("modes").children].forEach((button, index) => {
      button.setAttribute("aria-pressed", scene.modes[index] === mode);
    });
    const keys = mode.legend.map(([label, colour]) => {
      const key = element("span", element("i"), label);
      key.firstChild.style.background = colour;
      return key;
    });
    byId("legend").replaceChildren(element("strong", mode.caption), ...keys);
    update();
  }

  for (const slider of sliders) {
    slider.addEventListener("input", () => {
      step = Number(slider.value);
      update();
    });
  }
  viewer = await Viewer.create(byId("canvas"), scene);
  if (viewer) {
    for (const each of scene.modes) {
      byId("modes").appendChild(element("button", each.name)).addEventListener("click", () => choose(each));
    }
    choose(mode);
  } else {
    byId("canvas").hidden = byId("view-step").parentElement.hidden = true;
    byId("view-note").textContent = "The 3D view needs a browser with WebGL 2. The pictures above show the same cracks.";
  }
  byId("view").dataset.ready = Boolean(viewer);
})();

/* The browser's side of pages/learn.py: which puzzle a student has, and where they are in each lesson. */

window.dash_clientside = window.dash_clientside || {};

dash_clientside.learn = (() => {
  const KEY = "seasonlens-lessons";
  // Some browsers refuse more than a few changes of address a second.
  const RESTING_MS = 300;
  let due = null;
  let course = null; // the puzzle, and by lesson the control's value and the last answer

  /* If the browser bars its storage, the address still holds the lesson in view, and the workspace has said so. */
  function recall() {
    try {
      return JSON.parse(sessionStorage.getItem(KEY));
    } catch {
      return null;
    }
  }

  function store() {
    try {
      sessionStorage.setItem(KEY, JSON.stringify(course));
    } catch (error) {
      console.info(error);
    }
  }

  function writeAddress() {
    if (due?.path === location.pathname) history.replaceState(null, "", `?${due.query}`);
    due = null;
  }

  const buttons = {
    check() {
      seasonlens.set("lesson-answers", { data: [seasonlens.propertiesOf("lesson-control").value] });
    },

    "new-puzzle"() {
      const { value, answer, ...opening } = seasonlens.propertiesOf("lesson-opening").data;
      seasonlens.set("lesson-opening", { data: { ...opening, puzzle: (course.puzzle % opening.last) + 1 } });
    },

    /* The link holds the puzzle, but not the teacher's answer to it. */
    "copy-link"() {
      const link = `${location.origin}${location.pathname}?puzzle=${course.puzzle}`;
      const told = (words) => seasonlens.remark(`${words} ${link} ${seasonlens.ifOnlyLocal()}`);
      told("This link gives everyone your puzzle:");
      seasonlens.copy(link, () => told("Copied:"));
    },
  };
  document.addEventListener("click", ({ target }) => Object.hasOwn(buttons, target.id) && buttons[target.id]());

  return {
    /* What the address says comes first, then what this tab remembers, and then chance. */
    open({ lesson, start, last, puzzle, value, answer }) {
      course ??= recall();
      puzzle ??= course?.puzzle ?? 1 + Math.floor(Math.random() * last);
      if (course?.puzzle !== puzzle) course = { puzzle, lessons: {} }; // the answers were to another
      const linked = { value: value ?? start, answers: answer === undefined ? [] : [answer] };
      const place = (value === undefined && answer === undefined && course.lessons[lesson]) || linked;
      return [puzzle, place.value, place.answers];
    },

    keep(puzzle, value, answers, { lesson, key }) {
      if (!puzzle || !answers) return;
      course.lessons[lesson] = { value, answers };
      store();
      clearTimeout(due?.timer);
      const query = new URLSearchParams({ puzzle, [key]: value, ...(answers.length && { answer: answers[0] }) });
      due = { path: location.pathname, query, timer: setTimeout(writeAddress, RESTING_MS) };
    },

    plant([click], lesson) {
      if (click && lesson === "one-bad-month")
        seasonlens.set("lesson-control", {
          value: click.points.find((point) => point.curveNumber === 0)?.pointIndex ?? 0,
        });
    },
  };
})();

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_from_counts_to_a_demonstration_with_no_code(lab):
    page = lab.page
    lab.run("bench = srm.Workbench(); study = bench.study; bench")
    headline = page.locator(".srm-headline").filter(visible=True)
    page.get_by_label("Data sets").select_option("tohma")
    lab.until("study.data")

    lab.tab("Trend and range")
    expect(headline).to_contain_text("Reliability has grown: failures are down on earlier in the record, but no longer")
    lab.drag(page.locator(".srm-trend .srm-glass"), 150)
    lab.until("study.range and 54 <= study.range[0] <= 57 and study.fit.data.end < 50")
    page.get_by_role("button", name="Use the suggestion").click()
    lab.until("study.range == (35, 111)")

    lab.tab("Compare")
    expect(headline).to_have_text("By AIC, Log-logistic fits best, then Log-normal.")
    page.get_by_label("All columns").check()
    page.get_by_role("button", name="Forecast miss").click()
    expect(page.locator(".srm-ranking tbody button").first).to_have_text("Log-Gumbel (max)")
    page.get_by_role("button", name="Pareto").click()
    lab.until("study.model.name == 'pareto'")
    page.get_by_role("button", name="Plot the best two").click()
    lab.until("[study.model.name, study.overlays[0].name] == ['log_logistic', 'log_normal'] if study.overlays else 0")
    lab.choose("Show", "u-plot")
    expect(page.locator(".srm-compare .srm-legend")).to_contain_text("Log-normal, distance 0.")

    lab.tab("Overview")
    lab.type("Value of the target", "0.1")
    expect(headline).to_contain_text("the chance of a rate of at most 0.1 per day is")
    lab.type("Look ahead", "-3")
    expect(page.locator(".srm-error")).to_contain_text("The horizon must be a number above 0")

    lab.tab("Decide")
    lab.tab("Demonstration")
    expect(headline).to_contain_text("An MTTF of 10 days fails the test over all of day 35 to day 111, but")
    lab.choose("Passing means", "Accepted at the end")
    lab.until("study.targets.get('rule') == 'last_accepted'")
    for chart, verdict in (
        ("The largest that passes", "0.5293 days passes"),
        ("Twice that", "1.059 days fails"),
    ):
        lab.choose("Chart for", chart)
        expect(headline).to_contain_text(verdict)
    expect(page.locator(".srm-demonstration .srm-legend")).to_contain_text("Continue testing")


def test_every_view_of_the_papers_models_draws(lab):
    page = lab.page
    lab.run('bench = srm.Workbench("ntds", tab="Fit"); study = bench.study; bench')
    legend = page.locator(".srm-plot .srm-chart > .widget-html")
    tours = {
        ("ntds", "shanthikumar"): {
            "Distribution of remaining faults": "N is taken as 35",
            "Time to k faults left": "never being fully debugged",
            "Reliability, exact and approximate": "Binomial approximation",
        },
        ("tropico", "hgdm_imperfect"): {
            "Fault introduction rate θ": "θ",
            "Share removed, R1 and R2": "R2 is S-shaped",
            "Faults introduced": "Failures seen less m",
            "New faults in the next instance": "Hyper-geometric",
        },
        ("printer1", "enhanced_nhpp"): {"Failures against coverage": "spread evenly"},
        ("ntds", "chang_leu_evolving"): {
            "Filtered faults": "Poisson number of faults",
            "Predicted against actual": "LINEX",
            "u-plot": "distance",
            "Prequential likelihood ratio": "Against Chang-Leu",
            "Chance that no fault is left": "After each fix",
            "Program size": "no size history",
        },
    }
    for (data, model), views in tours.items():
        lab.python(f"study.update(data={data!r}, model={model!r})")
        for view, words in views.items():
            lab.choose("Show", view)
            expect(legend).to_contain_text(words)

    sizes = page.locator(".srm-sizes")
    sizes.get_by_label("Size", exact=True).fill("2000")
    sizes.get_by_role("button", name="Add a change").click()
    for key in ("1", "2", "Tab", *"3000", "Enter"):
        page.keyboard.press(key)
    lab.until("study.data.size is not None and study.data.size['size'].to_dict() == {0: 2000, 77: 3000}")
    expect(legend).to_contain_text("Whole program")

    lab.choose("Show", "Failure intensity")
    lab.type("Worst case for", "40")
    expect(legend).to_contain_text("Worst case for 40 faults")


def test_a_refusal_goes_when_the_last_good_value_is_typed_again(lab):
    page = lab.page
    lab.run('bench = srm.Workbench("tohma"); bench')
    box, error = page.get_by_label("Look ahead"), page.locator(".srm-error")

    def retype(text, key):
        box.select_text()
        page.keyboard.type(text)
        page.keyboard.press(key)

    retype("12", "Enter")
    lab.until("bench.study.targets.get('horizon') == 12")
    for key in ("Enter", "Tab"):
        retype("-3", key)
        expect(box).to_have_value("12")
        box.blur()
        lab.python("None")
        expect(error).to_contain_text("The horizon must be a number above 0")
        retype("12", key)
        expect(error).to_have_count(0)

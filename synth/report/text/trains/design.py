"""One design of any kind, in a line and in full."""

from synth.report.document import Block, Section, Text, figure, filled_facts
from synth.report.text.sizing import detail_sections, summary_section
from synth.report.text.trains.tables import (
    error_of,
    form_blocks,
    mounting_note,
    shaft_table,
    speed_table,
    stage_table,
)
from synth.trains.chains import chains_text
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.compound.spec import TrainSpec
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.planetary.spec import PlanetarySpec
from synth.trains.result import ChangeGearsDesign, Design, LayshaftDesign, PlanetaryDesign, Stage, TrainDesign
from synth.trains.spec import AnyTrainSpec
from synth.trains.values import pitch_text, ratio_text


def title(spec: AnyTrainSpec) -> str:
    """The problem's name, or what it asks."""
    if spec.name:
        return spec.name
    if isinstance(spec, ChangeGearsSpec) and spec.settings:
        thread = f" for {pitch_text(spec.pitch[0])}" if spec.pitch and len(spec.pitch) == 1 else ""
        if len(spec.settings) > 1:
            return f"Change gears{thread}, with a quick-change box of {len(spec.settings)} settings"
        return f"Change gears{thread}, with a leadscrew of {pitch_text(spec.settings[0])}"
    if isinstance(spec, LayshaftSpec):
        return "Layshaft box" + (f" for {', '.join(map(ratio_text, spec.ratios))}" if spec.ratios else "")
    what = "Change gears" if isinstance(spec, ChangeGearsSpec) else "Planetary stage"
    if isinstance(spec, TrainSpec):
        what = "Reverted train" if spec.reverted else "Gear train"
    bound = f"{spec.ratio_bound.replace('-', ' ')} " if spec.ratio_bound else ""
    return what if spec.ratio is None else f"{what} for a ratio of {bound}{ratio_text(spec.ratio)}"


def summary(design: Design) -> str:
    """The teeth, the error or else the ratio, and the total."""
    error, ratio = error_of(design), getattr(design, "ratio", None)
    if error and error != "exact":
        error = f"worst error {error}" if ratio is None else f"error {error}"
    middle = error or (ratio and f"ratio {ratio:.7g}")
    teeth, beats = chains_text(design.chains), getattr(design, "beats_per_hour", None)
    if setting := getattr(design, "setting", None):
        teeth += f" on the {setting} setting"
    return ", ".join(
        filter(None, [teeth, middle, beats and f"{beats:.7g} beats an hour", f"{design.total_teeth} teeth"])
    )


def design_sections(spec: AnyTrainSpec, design: Design) -> list[Section]:
    """The gears, the shafts and any sizes."""
    if design.stages is None or design.shafts is None:
        return []
    shafts: list[Block] = [shaft_table(design.shafts)]
    volume = {"Gear volume": design.gear_volume_cm3 and f"{figure(design.gear_volume_cm3)} cm³"}
    gears: list[Block] = []
    # An audit is a design of every kind, so the spec decides.
    if isinstance(spec, TrainSpec) and isinstance(design, TrainDesign):
        gears = [stage_table(design.stages), filled_facts(_ratio(design) | _rack(design) | volume)]
    elif isinstance(spec, LayshaftSpec) and isinstance(design, LayshaftDesign):
        speeds = speed_table(design.speeds or (), asked=bool(error_of(design)))
        gears = [speeds, filled_facts(_layshaft(design) | volume)]
        gears.append(Text("Each gear's driver is on the layshaft.", "note"))
        shafts.append(Text("The main shaft is shown in the gear that loads it most.", "note"))
    elif isinstance(spec, PlanetarySpec) and isinstance(design, PlanetaryDesign):
        gears = [filled_facts(_planetary(design, design.stages[0]) | _ratio(design) | volume)]
    elif isinstance(spec, ChangeGearsSpec) and isinstance(design, ChangeGearsDesign):
        cuts = design.pitch_mm and f"{design.pitch_mm:.7g} mm, {design.threads_per_inch:.7g} tpi"
        facts = filled_facts({"Cuts": cuts} | _ratio(design) | volume)
        gears = [stage_table(design.stages, design.stage_planes or ()), facts, mounting_note(spec)]
    gears += form_blocks(design.stages, isinstance(spec, LayshaftSpec) and bool(spec.modules))
    sections = [Section("Gears", gears), Section("Shafts", shafts)]
    if design.basis is not None:
        sizings = [(each.name.removeprefix("stage "), each.sizing) for each in design.stages if each.sizing]
        sections += [summary_section(design.basis, sizings), *detail_sections(sizings)]
    return sections


def _ratio(design: TrainDesign | PlanetaryDesign | ChangeGearsDesign) -> dict[str, object]:
    top, bottom = design.exact_ratio or (0, 1)
    way = "the same way as" if design.direction == "same" else "against"
    ratio = f"{design.ratio:.10g} = {top}/{bottom}" if bottom > 1 else str(top)
    return {"Ratio": f"{ratio}; the output turns {way} the input"}


def _rack(design: TrainDesign) -> dict[str, object]:
    travel, speed = design.rack_travel_mm, design.rack_speed_m_s
    at_speed = f", {figure(speed)} m/s" if speed else ""
    return {"Rack": travel and f"{figure(travel, 5)} mm for one turn of the input{at_speed}"}


def _layshaft(design: LayshaftDesign) -> dict[str, object]:
    module, *others = {stage.module_mm for stage in design.stages or ()}
    at_module = f", at module {module:g}" if module and not others else ""
    return {
        "Constant mesh": chains_text(design.chains[:1]),
        "Tooth sum": design.tooth_sum,
        "Centres": design.centre_distance_mm and f"{design.centre_distance_mm:.7g} mm{at_module}",
    }


def _planetary(design: PlanetaryDesign, stage: Stage) -> dict[str, object]:
    centres = stage.centre_distances_mm
    return {
        "Teeth": f"sun {design.sun}, {design.planets} × planet {design.planet}, ring {design.ring}",
        "Drive": f"{design.input} in, {design.output} out, {design.fixed} fixed",
        "Sun to planet": centres and f"{centres[0]:.7g} mm, at module {stage.module_mm:g}",
    }

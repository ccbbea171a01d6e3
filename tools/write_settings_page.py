"""Write docs/service/settings.md from the settings' own defaults and descriptions: `make settings`."""

from pathlib import Path

from forecasting.biology.settings import BiologyOptions
from forecasting.monthly.settings import MonthlyOptions
from forecasting.production.settings import StockOptions
from forecasting.setting_types import Options
from jobs.settings.fishery import FisherySettings, Presentation
from jobs.settings.store import Configuration
from jobs.settings.typed import describe

PAGE = Path(__file__).parent.parent / "docs" / "service" / "settings.md"

OPENING = """\
<!-- Generated from the code by `make settings`. -->
# Settings

To change how a fishery is forecast, assessed or presented, use `fishery set`:

```sh
cardumen fishery set ensenada-anchovy horizon=12 closed_months=8,9
cardumen fishery set ensenada-anchovy closed_months=
cardumen fishery show ensenada-anchovy
```

An empty value restores the default. Write numbers with a decimal point, lists with commas, and switches
as `true` or `false`. If one setting is wrong, the command saves none. A change applies from the next
run, and each run records the settings that it used."""

# A setting is listed under the first group that has it, so a group comes after those that it inherits.
SECTIONS: dict[type[Options], str] = {
    Presentation: "Names, units and the bulletin\n\n"
    "If you write in one language, set only the name without `_es`. Both bulletins then use it.",
    MonthlyOptions: "[Monthly forecasts](../science/monthly.md)",
    StockOptions: "[Stock models](../science/stock-models.md)",
    BiologyOptions: "[Size limit](../science/size-limit.md) and [recruitment](../science/recruitment.md)",
    FisherySettings: "[The catch limit](../science/advice.md)",
    Configuration: "The store\n\n"
    "Change these with `cardumen config set`. The default folders are beside the store's file.",
}


def settings_page() -> str:
    parts, listed = [OPENING], set[str]()
    for group, heading in SECTIONS.items():
        rows = [
            f"| `{name}` | {default} | {meaning.en} |"
            for name, default, _, meaning in describe(group, {})
            if name not in listed
        ]
        listed.update(group.model_fields)
        parts += [f"## {heading}", "\n".join(["| Setting | Default | Meaning |", "|---|---|---|", *rows])]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(settings_page(), encoding="utf-8", newline="\n")

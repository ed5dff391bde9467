"""Making a workspace, and changing its settings."""

from fastapi import APIRouter
from pydantic import BaseModel, ConfigDict, Field

from geodata.errors import InputError
from geodata.files.text import read_text
from geodata.language import Language, speaking, tr
from pipeline.desk.intake.keeping import change_settings
from pipeline.desk.intake.settings_form import SettingsForm, form_of
from pipeline.desk.refusals import Refusal
from pipeline.desk.requests import TheDesk
from pipeline.settings.config_file import read_scenarios, read_toml
from pipeline.starter.choices import Choices
from pipeline.starter.settings_text import settings_text
from pipeline.storage.files import write_text

router = APIRouter(prefix="/api/settings", tags=["settings"])

_ORDERS = "orders/{date}.xlsx"


class Setup(BaseModel):
    """`depot` is a town with its state, a CEP, an address, or "lat, lon"."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, str_strip_whitespace=True)

    depot: str = Field(min_length=1, max_length=300)
    trucks: int = Field(ge=1, le=1_000_000)
    capacity: float = Field(gt=0, le=1e12)
    language: Language = "en"


@router.post("", status_code=201)
def make_workspace(desk: TheDesk, setup: Setup) -> SettingsForm:
    """Write the first settings of an empty folder, on the built-in Brazil."""
    with desk.writing, speaking(setup.language):
        if desk.is_set_up:
            raise Refusal(409, tr("This workspace has its settings already."))
        text = settings_text(Choices(**setup.model_dump()), _ORDERS)
        try:
            read_scenarios(text, desk.folder)
        except InputError as error:
            said = (each.replace("depots[1]", tr("Depot"), 1) for each in error.problems)
            raise InputError(*said) from error
        write_text(desk.config, text)
    return get_settings(desk)


@router.get("")
def get_settings(desk: TheDesk) -> SettingsForm:
    """Those that can be changed here."""
    return form_of(desk.workspace().base, read_toml(read_text(desk.config)))


@router.patch("")
def patch_settings(desk: TheDesk, form: SettingsForm) -> SettingsForm:
    """Change only what is given. The file keeps its comments."""
    with desk.writing:
        changes = form.changes(desk.workspace().base, read_toml(read_text(desk.config)))
        change_settings(desk.config, changes)
    return get_settings(desk)

"""What a user may say about a file, where its content leaves doubt."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, NonNegativeInt, PositiveFloat

ValueUnit = Literal["mGal", "uGal", "Gal", "um/s2", "m/s2", "nT", "pT", "uT", "T", "Eotvos"]


def _rising_pairs(window: tuple[float, ...]) -> tuple[float, ...]:
    if len(window) not in (2, 4):
        raise ValueError("write [x0,x1] or [x0,x1,y0,y1]")
    if any(low >= high for low, high in zip(window[::2], window[1::2], strict=True)):
        raise ValueError("a range is reversed or empty; write the lower limit first")
    return window


class ReadOptions(BaseModel):
    """Every option is None by default, which leaves the matter to the file."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)

    x: NonNegativeInt | str | None = None
    """The column of easting, longitude or distance: its name, or its number from 0."""
    y: NonNegativeInt | str | None = None
    """The column of northing or latitude; `none` if there is none."""
    z: NonNegativeInt | str | None = None
    """The column of elevation; `none` if there is none."""
    ground: NonNegativeInt | str | None = None
    """The column of the ground's elevation under an airborne sensor; `none` to ignore it."""
    altimeter: NonNegativeInt | str | None = None
    """The column of the sensor's height above the ground; `none` to ignore it."""
    value: NonNegativeInt | str | None = None
    """The column, or netCDF variable, of the anomaly."""
    error: NonNegativeInt | str | None = None
    """The column of the anomaly's standard deviation; `none` to ignore it."""
    gradients: tuple[NonNegativeInt | str, ...] | None = None
    """The columns of gravity gradients to invert; by default all, unless `value` is given."""
    tensor: Annotated[str, Field(pattern="^(?:[xyz]{2}|[denuz]{2}|uv)$")] | None = None
    """The gradient's component, such as `zz` or `ne`, if the label of its column does not say."""
    length_unit: Literal["m", "km", "ft", "deg"] | None = None
    """The unit of x and y; `deg` means longitude and latitude, which are projected."""
    z_unit: Literal["m", "km", "ft"] | None = None
    """The unit of elevations, if it is not that of x and y."""
    value_unit: ValueUnit | None = None
    """The unit of the anomaly."""
    elevation: float | None = None
    """One elevation (m) for all stations, such as the height at which a grid is given."""
    crs: str | None = None
    """The coordinate system of x and y, such as `EPSG:32633`, or the one to project degrees to;
    `none` ignores the file's."""
    sheet: NonNegativeInt | str | None = None
    """The sheet of a workbook: its name, or its number from 0."""
    member: str | None = None
    """The file to read from a zip archive that holds several."""
    line: int | float | str | None = None
    """The one survey line to keep."""
    window: Annotated[tuple[float, ...], AfterValidator(_rising_pairs)] | None = None
    """Keep the stations within [x0,x1] or [x0,x1,y0,y1], in the file's own coordinates."""
    thin: PositiveFloat | None = None
    """Keep one station in each block of this size (m): the nearest to its centre."""
    profile: bool | None = None
    """Whether stations with x and y form a profile; by default they do if they lie in a line."""
    dummy: float | None = None
    """A number that marks a missing value, besides the usual ones such as -9999."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, for numbers such as 1,234 that can be read in two ways."""
    encoding: str | None = None
    """The encoding of a text file, if it is none of UTF-8, UTF-16, cp1251 and cp1252."""

"""Acts as a person at LibreOffice: reads one JSON order a line, and prints one JSON reply a line.

It runs under whichever Python can import uno, which is seldom the project's.
"""

import json
import sys
import time
import traceback

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

ALWAYS_RUN_MACROS = 4


class Person:
    def __init__(self, pipe):
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        for _ in range(600):
            try:
                context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
                break
            except NoConnectException:
                time.sleep(0.2)
        self.desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        self.dispatcher = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.DispatchHelper", context)

    def _books(self):
        return {book.Title: book for book in self.desktop.Components}

    def _cell(self, book, name):
        return self._books()[book].NamedRanges.getByName(name).ReferredCells.getCellByPosition(0, 0)

    def open(self, url):
        options = [PropertyValue(Name="MacroExecutionMode", Value=ALWAYS_RUN_MACROS)]
        return self.desktop.loadComponentFromURL(url, "_blank", 0, options).Title

    def books(self):
        return sorted(self._books())

    def type(self, book, name, value):
        cell = self._cell(book, name)
        cell.setFormula(value) if isinstance(value, str) else cell.setValue(value)

    def start_typing(self, book, name, words):
        """Type into a cell, and do not press Enter."""
        view = self._books()[book].CurrentController
        view.Frame.activate()
        view.select(self._cell(book, name))
        for command, options in (
            (".uno:ClearContents", []),
            (".uno:SetInputMode", []),
            (
                ".uno:InsertSymbol",
                [PropertyValue(Name="Symbols", Value=words), PropertyValue(Name="FontName", Value="Calibri")],
            ),
        ):
            self.dispatcher.executeDispatch(view.Frame, command, "", 0, options)

    def save(self, book, url, kind):
        self._books()[book].storeAsURL(url, [PropertyValue(Name="FilterName", Value=kind)])

    def value(self, book, name):
        return self._cell(book, name).Value

    def hide(self, book, sheet):
        self._books()[book].Sheets.getByName(sheet).IsVisible = False

    def selection(self, book):
        return self._books()[book].CurrentSelection.AbsoluteName

    def buttons(self, book):
        """Each sheet's buttons: caption and macro."""
        return {
            sheet.Name: [
                [shape.String, setting.Value]
                for shape in sheet.DrawPage
                for setting in shape.Events.getByName("OnClick")
                if setting.Name == "Script"
            ]
            for sheet in self._books()[book].Sheets
        }

    def link(self, book, cell):
        return next(iter(self._books()[book].Sheets[0].getCellRangeByName(cell).TextFields)).URL

    def run(self, book, macro):
        return self._books()[book].ScriptProvider.getScript(macro).invoke((), (), ())[0]

    def close_all(self):
        for book in self._books().values():
            book.close(True)

    def quit(self):
        self.close_all()
        self.desktop.terminate()


if __name__ == "__main__":
    person = Person(sys.argv[1])
    for line in sys.stdin:
        order, *arguments = json.loads(line)
        try:
            reply = {"value": getattr(person, order)(*arguments)}
        except Exception:
            reply = {"error": traceback.format_exc()}
        print(json.dumps(reply), flush=True)

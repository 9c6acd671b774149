import { nameKey } from "../../settings/names.js";

// Common names of columns. Each line has one meaning: in English, then German, French, Spanish, Italian, Dutch,
// Portuguese and here and there Polish or Swedish. A word may stand on several lines. Accents and spaces do not count.
const MEANINGS = `
id identifier uuid guid key ref reference kennung schlüssel referenz identifiant clé identificador clave referencia identificativo chiave kenmerk identyfikator
number no nr num nummer numéro numer
code kode kürzel código codice kod
sku itemnumber partnumber articlenumber artikelnummer artnr référence codearticle codicearticolo
barcode ean gtin upc strichcode codebarres
name bezeichnung nom nombre nome naam nazwa namn
firstname givenname forename vorname prénom nombre nome voornaam imię förnamn
lastname surname familyname nachname familienname nomdefamille apellido apellidos cognome achternaam sobrenome nazwisko efternamn
title subject heading titel betreff titre título titolo tytuł
description desc details beschreibung libellé descripción descrizione omschrijving beschrijving descrição opis beskrivning
note notes comment comments remark remarks memo bemerkung notiz kommentar commentaire remarque nota comentario observaciones commento opmerking observação uwagi
type kind typ art tipo soort
category class group kategorie gruppe klasse catégorie groupe categoría grupo gruppo categorie groep kategoria
status state condition zustand statut état estado stato staat
price cost preis kosten prix coût precio costo coste prezzo prijs preço cena pris
amount sum total value betrag summe wert montant valeur importe monto valor importo valore bedrag waarde kwota belopp
quantity qty count units stock menge anzahl stück bestand quantité cantidad quantità aantal hoeveelheid quantidade ilość antal
currency währung devise monnaie moneda divisa valuta moeda waluta
tax vat steuer mwst ust tva impuesto iva btw imposto moms
discount rabatt remise descuento sconto korting desconto
balance saldo kontostand solde
account konto compte cuenta conto rekening conta
customer client buyer kunde cliente klant klient kund
supplier vendor seller dealer lieferant händler verkäufer fournisseur vendeur proveedor vendedor fornitore leverancier fornecedor
company organisation organization firm firma unternehmen société entreprise empresa azienda bedrijf företag
product item article produkt artikel produit producto artículo prodotto articolo produto
order bestellung auftrag commande pedido ordine bestelling
invoice rechnung facture factura fattura factuur fatura faktura
date day datum tag jour fecha día data giorno dag
time zeit uhrzeit heure hora ora tijd czas
year yr modelyear jahr baujahr jahrgang année millésime año anno jaar bouwjaar ano rok årsmodell
month monat mois mes mese maand
created createdate createdat createdon creationdate datecreated dateadded added listed angelegt erstellt erstelltam créé crééle création datedecréation creado creación fechadecreación alta creato creazione aangemaakt criado utworzono skapad
updated updatedate updatedat modified lastmodified changed geändert aktualisiert modifié modifiéle modification miseàjour misàjour actualizado actualización modificado aggiornato modificato gewijzigd bijgewerkt atualizado zmieniono ändrad
start begin from beginn von début inicio inizio
end until ende bis fin fine einde fim
birthdate dob born birthday dateofbirth geburtsdatum geboren naissance nacimiento nascita geboortedatum nascimento
age alter âge edad età leeftijd idade wiek
gender sex geschlecht sexe sexo género sesso geslacht
email mail courriel correo correoelectrónico
phone telephone tel mobile telefon téléphone teléfono telefono telefoon telefone
address street adresse anschrift straße strasse rue dirección calle indirizzo adres straat endereço morada ulica
city town place stadt ort wohnort ville ciudad localidad città stad plaats cidade miasto
zip zipcode postcode postalcode plz postleitzahl codepostal cp códigopostal cap codicepostale cep kodpocztowy postnummer
region state province county bundesland région provincia regione provincie estado
country nation land staat pays país paese kraj
latitude lat breitengrad latitud latitudine
longitude lon lng längengrad longitud longitudine
weight mass gewicht poids peso waga vikt
height höhe hauteur altura altezza hoogte
width breite largeur ancho larghezza breedte largura
length länge longueur longitud lunghezza lengte comprimento
size größe grösse taille tamaño talla taglia maat tamanho rozmiar
colour color farbe couleur colore kleur cor kolor färg
make brand manufacturer maker marke hersteller fabrikat marque fabricant marca fabricante produttore merk marka märke
model modell baureihe modèle modelo modello
mileage odometer miles km kms kilometers kilometres kilometer laufleistung kilometerstand kmstand tachostand kilométrage kilometraje kilómetros chilometraggio chilometri tellerstand quilometragem przebieg miltal
vin chassis chassisnumber fin fahrgestell fahrgestellnummer numérodechâssis niv bastidor númerodebastidor telaio numeroditelaio chassisnummer chassi
fuel kraftstoff carburant combustible carburante brandstof combustível
url link website webseite lien enlace
image picture photo bild foto imagen immagine afbeelding imagem
language lang sprache langue idioma lingua taal
unit einheit unité unidad unità eenheid unidade
rating score bewertung punkte puntuación punteggio
salary wage pay gehalt lohn salaire salario sueldo stipendio salaris
department abteilung département departamento reparto afdeling
`;

/** A name's key, without its accents either. */
export const plainKey = (name: string): string => nameKey(name).normalize("NFD").replace(/\p{M}/gu, "");

let meanings: Map<string, number[]> | undefined;

/** The lines on which a word stands. Two words mean the same if they share one. */
export function meaningsOf(key: string): readonly number[] {
  if (!meanings) {
    meanings = new Map();
    for (const [at, line] of MEANINGS.trim().split("\n").entries())
      for (const word of line.split(" ").map(plainKey)) meanings.set(word, [...(meanings.get(word) ?? []), at]);
  }
  return meanings.get(key) ?? [];
}

/** The words of a name, which may be joined in camel case. */
export const wordsOf = (name: string): string[] =>
  name
    .slice(0, 100)
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .match(/[\p{L}\p{M}]+|\d+/gu)
    ?.map(plainKey) ?? [];
